"""What a heading means, in any case and spacing, with or without a unit."""

import re
import unicodedata
from collections.abc import Mapping
from difflib import get_close_matches
from functools import lru_cache

from lotlib.errors import InputError

Vocabulary = Mapping[str, str]  # a squeezed heading -> its key

# Columns for the reader's eye, which hold no data of the problem.
REMARK = "remark"
BRACKETS = re.compile(r"\(.*?\)|\[.*?\]")
# Beside a column of codes, these only describe the product.
DESCRIPTIVE = "name productname itemname articlename bezeichnung designation libelle nom nombre nome naam"

_COMMON = {
    "product": f"{DESCRIPTIVE} products item sku article material part productcode itemcode itemno "
    "partnumber partno productid artikel artikelnummer artikelnr produkt produit reference producto articulo "
    "prodotto articolo produto artigo",
    "period": "week month day date duedate deliverydate periode woche kw kalenderwoche monat datum "
    "semaine mois periodo semana mes fecha settimana mese maand",
    "resource": "machine line workcentre workcenter maschine linie anlage ressource ligne maquina linea "
    "recurso macchina risorsa linha lijn",
    REMARK: "remarks note notes comment comments description total sum customer order orderno ordernumber "
    "orderid orderline family category group uom bemerkung kommentar beschreibung kunde auftrag commentaire "
    "remarque client commande descripcion cliente pedido descrizione descricao omschrijving opmerking",
}
_UNIT_AT_THE_END = re.compile(
    r"(?:[\s_,/-]+(?:in|en|per|pro|je|par|por|and|an?|units?|pieces?|pcs|stuck|unite|kg|eur|usd|gbp|chf|s|secs?|"
    r"seconds?|sekunden?|mins?|minutes?|minuten?|minutos|h|hrs?|hours?|std|stunden?|heures?|horas?|ore|days?|"
    r"shifts?|weeks?|months?|years?|period|woche|monat|jahr|percent|thousands?|p\.a\.?|'?000s?)|"
    r"(?:[\s_]+(?:in|per|pro|je|par|por)[\s_]+|\s*/\s*)1,?000?|\s*[%€$£])$"
)
_TOTAL = re.compile(
    r"\b(?:(?:sub|sous|grand)?tota(?:l|ls|le|li|les|ux|al)|sums?|somme|suma|somma|soma|razem|ytd|cumul\w*|"
    r"average|avg|mean|durchschnitt|mittelwert|moyenne|promedio)\b|gesamt|summe\b|ergebnis\b|[σ∑]"
)


def folded(text: str) -> str:
    """In lower case and without accents."""
    letters = unicodedata.normalize("NFKD", text[:200].casefold())
    return letters if letters.isascii() else "".join(c for c in letters if not unicodedata.combining(c))


@lru_cache(maxsize=4096)
def squeezed(heading: str) -> str:
    """'Set-up cost (€)' becomes 'setupcost'."""
    return re.sub(r"[\W_]", "", BRACKETS.sub("", folded(heading)))


def vocabulary(**synonyms: str) -> Vocabulary:
    pairs = [
        (word, key) for key, words in (*_COMMON.items(), *synonyms.items()) for word in (key, *words.split())
    ]
    # German is often typed without its umlauts.
    spelt_out = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
    return {squeezed(form): key for word, key in pairs for form in (word, word.translate(spelt_out))}


def key_of(heading: str, known: Vocabulary) -> str | None:
    """'Setup time in minutes' has the key setup_time."""
    if key := known.get(squeezed(heading)):
        return key
    text = BRACKETS.sub("", folded(heading)).strip()
    while unit := _UNIT_AT_THE_END.search(text):
        text = text[: unit.start()]
        if (key := known.get(squeezed(text))) and key not in _COMMON:
            return key
    return None


def speaks_of_a_total(text: str) -> bool:
    return _TOTAL.search(folded(text).replace("_", " ")) is not None


def without_total(text: str) -> str:
    """What is left of 'Q1 total' or 'Grand total', squeezed."""
    return squeezed(re.sub(r"\b(?:grand|sub|sous|general|zwischen)\b", "", _TOTAL.sub(" ", folded(text))))


def refuse_misspelt(heading: str, known: Vocabulary) -> None:
    if close := get_close_matches(squeezed(heading), known, n=1, cutoff=0.78):
        raise InputError(f"unknown column {heading!r} (did you mean {known[close[0]]!r}?)")
