--- # timeouts alone take one microstep
#= microsteps: 1
#= chain: 0
#= events on y: 1
#= events on never: 0
components:
  c: {outputs: {y: event, never: event}, states: {s: {after: 1, internal: {emit: y}}}}
--- # a reply is held back
#= microsteps: 2
#= events on y: 1
components:
  c: {inputs: {x: event}, outputs: {y: event}, states: {s: {external: {emit: y}}}}
--- # a chain of n after a timeout that emits gives n + 1 events
#= microsteps: 4
#= chain: 3
#= events on y: 4
#= events on z: 1
components:
  c:
    outputs: {y: event, z: event}
    states:
      wait: {after: 5, internal: {emit: y, to: a}}
      a: {after: 0, internal: {emit: y, to: b}}
      b: {after: 0, internal: {emit: [y, z], to: c}}
      c: {after: 0, internal: {emit: y, to: wait}}
scenarios: {s: {until: 5, expect: {5: [y, y, y, y, z]}}}
--- # the longer of two branches counts
#= microsteps: 4
#= chain: 3
#= events on y: 1
components:
  c:
    inputs: {x: bool}
    outputs: {y: event}
    states:
      idle: {external: [{when: x, to: a}, {to: c}]}
      a: {after: 0, internal: {to: b}}
      b: {after: 0, internal: {to: c}}
      c: {after: 0, internal: {emit: y, to: idle}}
--- # a first state with a zero timeout
#= microsteps: 1
#= chain: 1
components:
  c: {outputs: {y: event}, states: {a: {after: 0, internal: {emit: y, to: b}}, b: }}
scenarios: {s: {until: 5, expect: {0: y}}}
--- # a chain that nothing reaches does not count
#= microsteps: 1
#= chain: 0
components:
  part:
    inputs: {x: event}
    states: {idle: {external: {to: a}}, a: {after: 0, internal: {}}}  ### dead-rule
  c: {instances: {p: part}}              ### unconnected-input
--- # a state that loops on itself
components:
  c:
    states:
      s: {after: 0, internal: {}}        ### zero-time-cycle: hop 1 of 1: c, in state s, times out at once
--- # a timeout that may be zero
components:
  c:
    inputs: {x: u8}
    vars: {t: {type: u8, init: 1}}
    states:
      s:
        after: t
        internal: {}                     ### zero-time-cycle
        external: {set: {t: x}}
--- # a type breaks the cycle
#= microsteps: 1
components:
  c:
    inputs: {x: 1..9}
    vars: {t: 1..9}
    states: {s: {after: t, internal: {}, external: {set: {t: x}}}}
--- # a guard breaks the cycle
#= microsteps: 1
components:
  c:
    inputs: {x: u8}
    vars: {t: {type: u8, init: 1}}
    states: {s: {after: t, internal: {}, external: {when: x != 0, set: {t: x}}}}
--- # the value that a rule stores breaks the cycle
#= microsteps: 2
#= events on y: 2
components:
  c:
    inputs: {x: u8}
    outputs: {y: event}
    vars: {t: {type: u8, init: 4}}
    states: {s: {after: t, internal: {emit: y, set: {t: 4}}, external: {set: {t: x}, to: s}}}
scenarios: {s: {until: 4, inputs: {4: {x: 0}}, expect: {4: [y, y]}}}
--- # a flag breaks the cycle
#= microsteps: 3
#= chain: 2
components:
  c:
    vars: {again: bool}
    states:
      wait: {after: 5, internal: {set: {again: true}, to: work}}
      work:
        after: 0
        internal: [{when: again, set: {again: false}}, {to: wait}]
--- # two replies bounce forever
components:
  echo:
    inputs: {x: event, kick: event}
    outputs: {y: event}
    states: {s: {external: {emit: y}}}   ### zero-time-cycle: through a and b
  c:
    inputs: {kick: event}
    instances: {a: echo, b: echo}
    couplings: ["kick -> a.kick, b.kick", a.y -> b.x, b.y -> a.x]
--- # a delay cuts the cycle
#= microsteps: 3
#= events on y: 2
components:
  echo:
    inputs: {x: event, kick: event}
    outputs: {y: event}
    states: {s: {external: {emit: y}}}
  c:
    inputs: {kick: event}
    outputs: {y: event}
    instances: {a: echo, b: echo}
    couplings:
      - kick -> a.kick, b.kick
      - a.y -> b.x
      - {from: b.y, to: a.x, delay: 1}   ### possible-fault: a second event
      - b.y -> y
--- # a delay cuts a path
#= microsteps: 3
components:
  echo: {inputs: {x: event}, outputs: {y: event}, states: {s: {external: {emit: y}}}}
  c:
    inputs: {x: event}
    outputs: {y: event}
    instances: {e: {of: echo, for: {i: 0..3}}}
    couplings:
      - x -> e[0].x
      - e[0].y -> e[1].x
      - {from: "e[1].y", to: "e[2].x", delay: 1}
      - e[2].y -> e[3].x
      - e[3].y -> y
scenarios: {s: {until: 5, inputs: {1: x, 2: x}, expect: {2: y, 3: y}}}
--- # a back coupling that starts a timer is no cycle
#= microsteps: 1
components:
  part:
    inputs: {x: event}
    outputs: {y: event}
    states: {s: {after: 2, internal: {emit: y}, external: {to: s}}}
  c: {instances: {p: part}, couplings: [p.y -> p.x]}
--- # external-only holds the timeout's events back
#= microsteps: 2
components:
  c:
    inputs: {x: event}
    outputs: {y: event}
    confluent: external-only
    states: {s: {after: 5, internal: {emit: y}, external: {to: s}}}
--- # external-only without a new state postpones the timeout
#= microsteps: 3
components:
  c:
    inputs: {x: event}
    outputs: {y: event}
    confluent: external-only
    states: {s: {after: 5, internal: {emit: y}, external: {on: x}}}
scenarios: {s: {until: 5, inputs: {5: x}, expect: {5: y}}}
--- # external-first fires the next state's internal rule in the same microstep
#= microsteps: 2
components:
  c:
    inputs: {x: event}
    outputs: {y: event}
    states:
      a: {after: 5, confluent: external-first, internal: {}, external: {to: b}}
      b: {after: 9, internal: {emit: y, to: a}}
scenarios: {s: {until: 5, inputs: {5: x}, expect: {5: y}}}
--- # internal-only drops the input, and so the reply
#= microsteps: 1
#= events on y: 0
components:
  beat: {outputs: {y: event}, states: {a: {after: 0, internal: {emit: y, to: b}}, b: }}
  part:
    inputs: {x: event}
    outputs: {y: event}
    states:
      a: {after: 0, confluent: internal-only, internal: {to: b}, external: {emit: y}}  ### dead-rule: internal-only drops it
      b:
  c:
    outputs: {y: event}
    instances: {b: beat, p: part}
    couplings: [b.y -> p.x, p.y -> y]
--- # a promise stands in for a proof, and breaking it is a fault
#= microsteps: 4
#= promised: 1
#= events on y: 3
max_microsteps: 4                        ### fault: tick 2, microstep 4
components:
  c:
    inputs: {x: u8}
    outputs: {y: u8}
    vars: {n: u8}
    states:
      idle: {external: {set: {n: x}, to: out}}
      out:
        after: 0
        internal: [{when: n > 1, emit: {y: n}, set: {n: n - 1}}, {emit: {y: n}, to: idle}]
scenarios:
  kept: {until: 5, inputs: {1: {x: 3}}, expect: {1: {y: [3, 2, 1]}}}
  broken: {until: 5, inputs: {2: {x: 4}}}
--- # a proof below the promise wins
#= microsteps: 2
#= promised: 0
max_microsteps: 2
components:
  c: {inputs: {x: event}, outputs: {y: event}, states: {s: {external: {emit: y}}}}
--- # a promise below the proof wins
#= microsteps: 1
#= promised: 1
max_microsteps: 1                        ### fault: tick 3, microstep 1
components:
  c: {inputs: {x: event}, outputs: {y: event}, states: {s: {external: {emit: y}}}}
scenarios: {s: {until: 5, inputs: {3: x}}}
--- # a counted loop gets its true bound
#= microsteps: 6
components:
  c:
    inputs: {x: u64}
    outputs: {y: u64}
    vars: {i: u8, data: u64}
    states:
      idle: {external: {set: {i: 0, data: x}, to: loop}}
      loop:
        after: 0
        internal: [{when: i < 4, set: {i: i + 1, data: data * 3}}, {emit: {y: data}, to: idle}]
scenarios: {s: {until: 5, inputs: {1: {x: 2}}, expect: {1: {y: 162}}}}
--- # a counted loop whose wide data steers it too
#= microsteps: 10
components:
  c:
    inputs: {x: u64}
    outputs: {y: u8}
    vars: {i: 0..8, ones: u8, data: u64}
    states:
      idle: {external: {set: {i: 0, ones: 0, data: x}, to: loop}}
      loop:
        after: 0
        internal:
          - {when: i < 8 and data % 3 == 0, set: {i: i + 1, data: data >> 8, ones: ones + 1}}
          - {when: i < 8, set: {i: i + 1, data: data >> 8}}
          - {emit: {y: ones}, to: idle}
--- # a loop that only wide data ends has no bound that can be shown
components:
  c:
    inputs: {x: u64}
    vars: {data: u64}
    states:
      idle: {external: {set: {data: x}, to: loop}}
      loop:
        after: 0
        internal:
          - {when: data % 1_000_003 == 77, set: {data: data + 1_000_003}}   ### zero-time-cycle
          - {to: idle}
--- # a loop of 4096 microsteps is the longest
#= microsteps: 4096
components:
  c:
    vars: {i: u16}
    states: {loop: {after: 0, internal: [{when: i < 4095, set: {i: i + 1}}, {to: done}]}, done: }
--- # one more is too many
components:
  c:
    vars: {i: u16}
    states:
      loop: {after: 0, internal: [{when: i < 4096, set: {i: i + 1}}, {to: done}]}   ### zero-time-cycle
      done:
