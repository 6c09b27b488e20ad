--- # dead states and rules
components:
  c:
    inputs: {x: u8}
    vars: {n: u8}
    states:
      idle:
        external:
          - {when: x > 255, to: beyond}  ### shadowed-rule: correct its guard
          - {when: x > 5, set: {n: 1}}
          - {when: x > 7, set: {n: 2}}   ### shadowed-rule: leave nothing for it ({when: x > 5
          - {on: x}
          - {set: {n: 3}}                ### shadowed-rule
        confluent: {to: idle}            ### shadowed-rule: has no timeout
      beyond:                            ### unreachable-state
      island: {external: {to: island}}   ### unreachable-state: never reaches the state island
--- # an external rule without inputs
components:
  c:
    states: {s: {external: {to: s}}}     ### shadowed-rule: c has no inputs
--- # what other params would reach is not dead
components:
  c:
    params: {checked: false}
    states:
      a:
        after: 1
        internal: [{when: checked, to: b}, {to: a}]
      b: {after: 1, internal: {to: c}}
      c:
--- # a rule of the component that one state hides is not dead
components:
  c:
    inputs: {reset: event}
    external: {on: reset, to: a}
    states:
      a: {external: {on: reset, to: b}}
      b:
--- # inputs that can arrive together
components:
  c:
    inputs: {up: event, down: event}
    vars: {n: u8}
    states:
      s:
        external:
          - {on: up, set: {n: n + 1}}
          - {on: down, set: {n: n - 1}}  ### simultaneous-inputs: then down is lost
--- # one warning names every input that can displace another
components:
  motor:
    inputs: {run: bool, halt: event, estop: event, clear: event}
    external: {on: estop, to: tripped}   ### simultaneous-inputs: estop can arrive together with run, halt or clear, and then estop is lost
    states:
      stopped: {external: {on: run, to: running}}
      running: {external: {on: halt, to: stopped}}
      tripped: {external: {on: clear, to: stopped}}
--- # the inputs that displace another in different instances
components:
  part:
    inputs: {a: event, b: event, c: event, d: event}
    states:
      s:
        external:
          - on: a
          - on: b
          - on: c                        ### simultaneous-inputs: together with a or b, and
  echo: {inputs: {x: event}, outputs: {y: event}, states: {s: {external: {emit: y}}}}
  c:
    inputs: {x: event, z: event}
    instances: {one: part, two: part, e: echo}
    couplings: ["x -> one.a, two.b, e.x, one.d, two.d", "z -> one.c, two.c", "e.y -> one.b, two.a"]
--- # a rule displaces another only if all its inputs can come with the lost one
components:
  part:
    inputs: {a: event, b: event, c: event}
    states: {s: {external: [{on: [a, b]}, {on: c}]}}
  echo: {inputs: {x: event}, outputs: {y: event}, states: {s: {external: {emit: y}}}}
  either: {inputs: {x: event}, outputs: {y: event}, states: {s: {after: 1, internal: {emit: y, to: t}}, t: {after: 0, internal: {emit: y, to: s}}}}
  c:
    inputs: {x: event}
    instances: {p: part, e: echo, both: either}
    couplings: ["x -> p.c, e.x, both.x", both.y -> p.a, e.y -> p.b]
--- # inputs whose meeting is handled
components:
  c:
    inputs: {up: event, down: event}
    vars: {n: u8}
    states:
      listed:
        external:
          - {on: [up, down], to: asked}
          - {on: up, set: {n: n + 1}}
          - {on: down, set: {n: n - 1}}
      asked:
        external:
          - {on: up, set: {n: n + u1(not present(down))}}
          - {on: down, set: {n: n - 1}}
--- # inputs that come in different microsteps
components:
  echo: {inputs: {x: event}, outputs: {y: event}, states: {s: {external: {emit: y}}}}
  counter:
    inputs: {up: event, down: event}
    states: {s: {external: [{on: up}, {on: down}]}}
  c:
    inputs: {x: event}
    instances: {e: echo, n: counter}
    couplings: ["x -> e.x, n.up", e.y -> n.down]
--- # elapsed and remaining when input meets the timeout
components:
  c:
    inputs: {x: event}
    outputs: {gone: u8, left: u8}
    external: {emit: {gone: elapsed, left: remaining}}
    states:
      a: {after: 5, internal: {to: b}}
      b: {after: 7, internal: {to: c}, confluent: external-first}
      c: {after: 3, internal: {to: a}, confluent: {emit: {gone: elapsed, left: remaining}, to: a}}
scenarios:
  s:
    until: 15
    inputs: {2: x, 5: x, 12: x, 15: x}
    expect: {2: {gone: 2, left: 3}, 5: {gone: 0, left: 7}, 12: {gone: 7, left: 0}, 15: {gone: 3, left: 0}}
--- # a timeout past the end of time never expires
components:
  c:
    params: {t: 1 << 62}
    inputs: {x: event}
    outputs: {y: event, left: u64}
    states:
      s: {after: t, internal: {emit: y}, external: {emit: {left: remaining}}}
scenarios:
  just_past: {until: (1 << 62) - 1, expect: {}}
  far_past: {params: {t: (1 << 64) - 1}, until: (1 << 62) - 1, inputs: {5: x}, expect: {5: {left: (1 << 64) - 6}}}
  last_tick: {params: {t: (1 << 62) - 1}, until: t, expect: {t: y}}
--- # a reply meets the emit of a zero timeout
components:
  c:
    inputs: {x: event}
    outputs: {y: u8}
    states:
      idle: {external: {emit: {y: 1}, to: again}}
      again: {after: 0, internal: {emit: {y: 2}, to: idle}}   ### two-events: times out ({emit: {y: 1}, to: again})
--- # a reply that keeps the timer running meets it too
components:
  c:
    inputs: {x: event}
    outputs: {y: u8}
    states:
      wait: {after: 5, internal: {to: again}}
      again:
        after: 0
        internal: {emit: {y: 2}, to: wait}   ### two-events
        external: {emit: {y: 1}}
--- # both halves of external-first
components:
  c:
    inputs: {x: event}
    outputs: {y: u8}
    confluent: external-first
    states:
      s:
        after: 5
        internal: {emit: {y: 2}}         ### two-events: under external-first
        external: {emit: {y: 1}}
--- # a held-back timeout meets the emit of a zero timeout
components:
  c:
    inputs: {x: event}
    outputs: {y: u8}
    states:
      a: {after: 5, confluent: external-only, internal: {emit: {y: 1}, to: b}}
      b: {after: 0, internal: {emit: {y: 2}, to: a}}   ### two-events
--- # events that only look as if they met
components:
  c:
    inputs: {x: u8}
    outputs: {y: u8, z: u8}
    vars: {t: u8}
    states:
      idle:
        external:
          - {when: x == 0, emit: {z: 1}, to: again}
          - {when: x == 1, emit: {y: 1}, to: pause}
          - {emit: {y: 1}, set: {t: x}, to: again}
      pause: {after: 0, internal: {to: again}}
      again: {after: t, internal: {emit: {y: 2}, set: {t: 0}, to: rest}}
      rest:
scenarios: {s: {until: 5, inputs: {1: {x: 1}}, expect: {1: {y: [1, 2]}}}}
--- # a rule that no input reaches puts no event on a port
components:
  clash:
    inputs: {x: event}
    outputs: {y: u8}
    states:
      idle: {external: {emit: {y: 1}, to: again}}  ### dead-rule
      again: {after: 0, internal: {emit: {y: 2}, to: idle}}
  c:
    instances: {a: clash}                ### unconnected-input
