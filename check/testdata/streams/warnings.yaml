--- # only a rule that cannot wait can overfill a stream, unless full() guards it
components:
  c:
    inputs: {x: {type: u8, stream: true}, e: u2}
    outputs: {y: {type: u8, stream: true}, many: {type: u8, size: 4, stream: true}}
    let: {room: not full(y)}
    states:
      s:
        after: 5
        internal: {emit: {y: 0}}
        external:
          - {on: [x, e], when: x == 1, emit: {y: 1}}                  ### possible-fault: an item for the full stream y
          - {on: e, when: e == 0 and room, emit: {y: 2}}
          - {on: e, when: "e == 1 and not full(many[0])", emit: {"many[1]": 3}}     ### possible-fault: the full stream many
          - {on: e, when: "not full(many[e])", emit: {"many[e]": 4}}
          - {on: x, emit: {y: x}}
--- # an earlier rule can guard a later one, and an item ends what a guard has shown
components:
  c:
    inputs: {e: event}
    outputs: {y: {type: u8, stream: true}, other: {type: u8, stream: true}, lost: event}
    states:
      s:
        external:
          - {when: full(y) or full(other), emit: lost}
          - {emit: {y: 1}, continue: true}
          - {emit: {other: 1}, continue: true}
          - {emit: {y: 2}}                     ### possible-fault: the full stream y
--- # a rule after a blocked one knows that the guard was false, unless it names another stream
components:
  c:
    inputs: {x: {type: u8, stream: true}}
    outputs: {y: {type: u8, stream: true}}
    vars: {n: 0..7}
    states:
      s:
        external:
          - {on: x, when: n == 7, emit: {y: x}, set: {n: 0}}
          - {on: x, set: {n: n + 1}}
--- # a rule for another stream is tried after a blocked one
components:
  c:
    inputs: {a: {type: u8, stream: true}, b: {type: u8, stream: true}}
    outputs: {y: {type: u8, stream: true}, z: u8}
    states:
      s:
        external:
          - {on: a, emit: {y: a}}
          - {on: b, when: present(a), emit: {z: b}}
          - {on: a, emit: {z: a}}              ### shadowed-rule: a blocked rule keeps its item from later rules too
--- # an item is taken once
components:
  c:
    inputs: {a: {type: u8, stream: true}}
    outputs: {z: u8}
    vars: {n: u8}
    states:
      s:
        external:
          - {on: a, set: {n: a}, continue: true}
          - {on: a, emit: {z: n}}              ### shadowed-rule: an item is taken once
--- # a rule without "on" needs an event
components:
  c:
    inputs: {a: {type: u8, stream: true}}    ### untaken-stream: the stream a
    outputs: {z: event}
    states: {s: {external: {emit: z}}}         ### shadowed-rule: does not match an offer alone
--- # so it hides no rule for a stream, and may read the only other input
components:
  c:
    inputs: {a: {type: u8, stream: true}, e: u8}
    outputs: {z: u8}
    states: {s: {external: [{emit: {z: e}}, {on: a, emit: {z: a}}]}}
--- # an offer that loses is not lost, but an event is
components:
  c:
    inputs: {a: {type: u8, stream: true}, b: {type: u8, stream: true}, e: event, f: event}
    outputs: {z: u8}
    states:
      first: {external: [{on: e, to: second}, {on: a, emit: {z: a}}, {on: b, emit: {z: b}}]}
      second:
        external:
          - {on: a, emit: {z: a}}
          - {on: f, to: first}                 ### simultaneous-inputs: move this rule up
--- # a blocked state outlasts its timeout
components:
  c:
    inputs: {e: event}
    outputs: {y: {type: u8, stream: true}, late: event}
    states:
      s: {after: 1, internal: {emit: {y: 1}, to: t}, external: {when: elapsed > 9, emit: late}}
      t: {after: 0, internal: {emit: {y: 2}, to: s}, external: {when: remaining == 1, emit: late}}
--- # a rule knows the earlier guards for its input, whatever other inputs there are
components:
  c:
    inputs: {x: {type: u8, stream: true}, e: u8, clear: event}
    outputs: {y: {type: u8, stream: true}, lost: event}
    vars: {n: 0..7}
    allow: simultaneous-inputs
    states:
      s:
        external:
          - {on: e, when: full(y), emit: lost}
          - {on: x, when: n == 7, emit: {y: x}, set: {n: 0}}
          - {on: e, emit: {y: e}}
          - {on: x, set: {n: n + 1}}
          - {on: clear, set: {n: 0}}
--- # a stream that has a sender needs a rule that names it
components:
  part:
    params: {k: 1}
    inputs:
      peeked:   {type: u8, stream: true}            ### untaken-stream: no rule takes from the stream peeked
      some:     {type: u8, size: 3, stream: true}   ### untaken-stream: the stream some[2]
      each:     {type: u8, size: 2, stream: true}
      undriven: {type: u8, stream: true}
    vars: {i: u1}
    states:
      s:
        external:
          - {on: "some[0]", when: present(peeked)}
          - {on: "some[k]"}
          - {on: "each[i]", set: {i: i + 1}}
  c:
    inputs: {a: {type: u8, stream: true}, b: {type: u8, size: 3, stream: true}, d: {type: u8, size: 2, stream: true}}
    instances: {p: part}        ### unconnected-input: undriven
    couplings: [{from: a, to: p.peeked, delay: 4}, b -> p.some, d -> p.each]
--- # a guard that asks for a full stream blocks its own rule, unless the rule emits on another or a param has a say
components:
  c:
    params: {eager: false}
    inputs: {x: {type: u8, stream: true}, w: {type: u8, stream: true}, v: {type: u8, stream: true}}
    outputs: {y: {type: u8, stream: true}, spill: {type: u8, stream: true}}
    states:
      s:
        after: 3
        internal:
          - {when: full(spill), emit: {spill: 0}}        ### dead-rule: it is always blocked
          - {emit: {y: 0}}
        external:
          - {on: x, when: full(y) and x > 0, emit: {y: x}}     ### dead-rule: it is always blocked
          - {on: w, when: full(y), emit: {spill: w}}
          - {on: v, when: full(y) or eager, emit: {y: v}}
