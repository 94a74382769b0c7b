# The conda route. A test holds this list equal to the one in pyproject.toml, with the extra [sbml].
name: epi-companion
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - anywidget>=0.9
  - ipykernel>=6.29
  - ipywidgets>=8.1
  - jupyterlab>=4.2
  - jupytext>=1.16
  - lazy-loader>=0.4
  - matplotlib>=3.9
  - nbclient>=0.10
  - nbformat>=5.10
  - nbval>=0.11
  - numpy>=2.0
  - scipy>=1.15
  - sympy>=1.13
  - tqdm>=4.66
  - python-libsbml>=5.20
  - pip
  - pip:
      - -e .
