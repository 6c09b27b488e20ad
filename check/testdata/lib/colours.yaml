enums: {colour: [red, green]}
components:
  tickless:
    outputs: {y: event}
    states:
      run: {after: 5, internal: {emit: y}}
