components:
  counter:
    description: Has an option, and a rule for inputs that come together.
    inputs: {up: event, down: event, step: u8}
    vars: {n: u8}
    states:
      s:
        external:
          - {on: [up, down]}
          - {on: up, set: {n: n + 1 + step}}
          - {on: down, set: {n: n - 1}}
  sum:
    inputs: {a: u8, b: u8}
    outputs: {y: u8}
    states: {s: {external: {on: [a, b], emit: {y: a + b}}}}
  echo: {inputs: {x: u8}, outputs: {y: u8}, states: {s: {external: {emit: {y: x}}}}}
