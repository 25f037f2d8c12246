# We have not tried conda. The packages come from pyproject.toml, so the two cannot drift.
name: groundbeam
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - pip
  - pip:
      - -e .[lab,app,class,dask,test]
