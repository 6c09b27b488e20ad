components:
  stage:
    inputs: {x: u16}
    outputs: {y: u16}
    vars: {v: u16}
    states:
      idle: {external: {set: {v: x}, to: busy}}
      busy: {after: 1, internal: {emit: {y: v}, to: idle}}
  add:
    params: {k: 1}
    inputs: {x: u16}
    outputs: {y: u16}
    states: {s: {external: {emit: {y: x + k}}}}
