"""The keys that an instance's tables hold, and what planners call them.

The words are English, German, French, Spanish, Italian, Portuguese and Dutch.
"""

from lotlib.data.files.headings import vocabulary

PRODUCT_KEYS = {
    "setup_cost": "setupcosts changeovercost changeovercosts ordercost orderingcost rüstkosten "
    "rüstkostensatz coûtdelancement coûtderéglage coûtdechangement coûtdesetup costedepreparación "
    "costodepreparación costedecambio costodecambio costedelanzamiento costodisetup costodiattrezzaggio "
    "custodesetup custodepreparação omstelkosten",
    "holding_cost": "holdingcosts inventorycost carryingcost storagecost holdingrate lagerkosten "
    "lagerkostensatz lagerhaltungskosten coûtdestockage coûtdepossession costedealmacenamiento "
    "costodealmacenamiento costedeinventario costodeinventario costedemantenimiento costodemantenimiento "
    "costodistoccaggio costodimantenimento costodigiacenza custodeestoque custodearmazenagem voorraadkosten",
    "setup_time": "setuptimes changeovertime rüstzeit tempsderéglage tempsdelancement tempsdechangement "
    "tempsdesetup tiempodepreparación tiempodecambio tempodisetup tempodiattrezzaggio tempodesetup "
    "tempodepreparação omsteltijd",
    "unit_time": "timeperunit cycletime processingtime runtime hoursperunit minutesperunit secondsperunit "
    "stückzeit bearbeitungszeit taktzeit tempsunitaire tempsdecycle tiempounitario tiempoporunidad "
    "tiempodeciclo tempounitario tempociclo stuktijd bewerkingstijd",
    "initial_stock": "initialinventory openingstock openinginventory startingstock startinginventory onhand "
    "stockonhand anfangsbestand stockinitial stockinicial inventarioinicial scortainiziale giacenzainiziale "
    "estoqueinicial beginvoorraad",
    "min_lot": "minlotsize minimumlot minimumlotsize moq mindestlos mindestlosgröße lotminimum lotminimal "
    "lotemínimo lottominimo",
    "max_lot": "maxlotsize maximumlot maximumlotsize höchstlos maximalelosgröße lotmaximum lotmaximal "
    "lotemáximo lottomassimo",
    "batch_size": "batch lotmultiple chargengröße batchgröße batchgrootte",
    "excess_cost": "",
    "unit_cost": "productioncost variablecost costperunit stückkosten coûtunitaire costeunitario "
    "costounitario custounitário",
    "backlog_penalty": "backlogcost backordercost verzugskosten coûtderetard",
    "lost_sale_cost": "lostsalescost",
    "safety_stock": "sicherheitsbestand stockdesécurité stockdeseguridad scortadisicurezza "
    "estoquedesegurança veiligheidsvoorraad",
    "safety_stock_penalty": "",
    "final_stock": "closingstock endingstock endinginventory endbestand stockfinal",
    "max_stock": "maximumstock höchstbestand stockmaximum stockmáximo",
    "space": "platzbedarf",
    "lead_time": "vorlaufzeit",
    "open_orders": "scheduledreceipts",
}
RESOURCE_KEYS = {
    "capacity": "capacities available hours stunden heures horas hoursavailable availabletime timeavailable "
    "availablecapacity totalcapacity machinehours linehours machinetime machinecapacity linecapacity "
    "workinghours kapazität verfügbarestunden verfügbarezeit maschinenstunden capacité heuresdisponibles "
    "capacidad horasdisponibles capacità oredisponibili capacidade horasdisponíveis capaciteit "
    "beschikbareuren",
    "overtime_cost": "überstundenkosten",
    "max_overtime": "maximumovertime overtimelimit",
}
INSTANCE_KEYS = {"storage_limit": "warehouselimit lagerkapazität", "carry_over": "", "whole_last_lot": ""}
_OTHER_NUMBERS = {
    "demand": "quantity qty forecast orderquantity orderqty bedarf nachfrage menge demande besoin quantité "
    "demanda cantidad domanda quantità quantidade vraag aantal",
    "initial_lot": "",
    "rate": "productionrate runrate speed linespeed throughput outputrate unitsperhour piecesperhour "
    "unitsperminute unitshour unitsh pcsh outputperhour leistung ausbringung stückprostunde cadence "
    "cadencia velocidad",
    "unit_value": "stückwert valeurunitaire",
    "per_unit": "quantityper qtyper usage",
}
NUMBERS = {**PRODUCT_KEYS, **RESOURCE_KEYS, "storage_limit": INSTANCE_KEYS["storage_limit"], **_OTHER_NUMBERS}
HEADINGS = vocabulary(
    **(NUMBERS | INSTANCE_KEYS),
    initial_setup="",
    key="keyfigure measure kennzahl",
    after="from fromproduct previous von",
    component="components child ingredient komponente composant componente",
    year="jahr année año anno jaar",
)
# What a product may have of its own on each of its lines
LINE_KEYS = ("unit_time", "setup_time", "setup_cost")
FLAGS = ("carry_over", "whole_last_lot")
NOT_OF_A_PRODUCT = {*RESOURCE_KEYS, *INSTANCE_KEYS}
LINE = "line"  # in the column `key`, for a row that puts a product on one of its lines
