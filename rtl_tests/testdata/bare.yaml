description: No ports, no variables and nothing to do.
tick: 1 s
components:
  bare:
    states:
      idle:
scenarios:
  nothing: {until: 3}
