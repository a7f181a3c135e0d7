# conda env create --file environment.yml, from this folder
name: lotlib
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - charset-normalizer>=3.4
  - cloudpickle>=3.0
  - ipykernel>=6.29
  - ipywidgets>=8.1
  - jinja2>=3.1
  - jupyter_client>=8.6
  - jupyterlab>=4.2
  - jupytext>=1.16
  - matplotlib>=3.9
  - nbclient>=0.10
  - nbconvert>=7.16.6
  - nbformat>=5.10
  - numba>=0.61
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2
  - papermill>=2.6
  - pooch>=1.8
  - pydantic>=2.9
  - pyomo>=6.10.1
  - scipy>=1.13
  - seaborn>=0.13
  - tqdm>=4.66
  - xlrd>=2.0
  - pip
  - pip:
      - highspy>=1.16.1  # conda-forge's can be too old
      - --editable .[scip]
