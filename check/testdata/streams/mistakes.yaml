--- # what full() takes
components:
  c:
    inputs: {x: {type: u8, stream: true}, go: event}
    outputs: {y: {type: u8, stream: true}, many: {type: u8, size: 2, stream: true}, plain: u8}
    states:
      s:
        external:
          - {on: go, when: full(x)}            ### misplaced: write present(x)
          - {on: go, when: y.ready}            ### misplaced: write not full(y)
          - {on: go, when: full(plain)}        ### type-mismatch: plain is no stream
          - {on: go, when: full(many)}         ### type-mismatch: full(many[0])
          - {on: go, when: "full(y[0])"}       ### type-mismatch: y is no array of ports
          - {on: go, when: full(1)}            ### type-mismatch: the name of a stream output
          - {on: go, when: full(yy)}           ### unknown-name: did you mean "y"
          - {on: go, when: full()}             ### type-mismatch: full(output)
--- # where full() can stand
components:
  c:
    params: {p: full(y)}                       ### misplaced: a parameter cannot read full()
    outputs: {y: {type: u8, stream: true}}
    let: {busy: full(y)}
    functions:
      f: {returns: bool, body: full(y)}        ### misplaced: pass the value as an argument
    invariants:
      - not full(y)                            ### misplaced: an invariant cannot read full()
      - not busy                               ### misplaced: busy, which depends on full()
    states: {s: }
--- # a let and a function may be called full
components:
  c:
    inputs: {x: u8}
    outputs: {y: bool}
    let: {full: x == 4}
    functions:
      full: {args: {n: u8}, returns: bool, body: n > 9}
    states: {s: {external: {emit: {y: full or full(x)}}}}
--- # only a rule that takes an item reads it
components:
  c:
    inputs: {x: {type: u8, stream: true}, go: event}
    outputs: {z: u8}
    vars: {a: "u8[4]"}
    let:
      twice: 2 * x                             ### misplaced: this rule reads it through a let ({on: go, emit: {z: twice}})
    states:
      s:
        external:
          - {on: go, when: x > 1, emit: {z: x}}          ### misplaced: add x to the rule's "on"
          - {when: present(x), set: {"a[0][x]": true}}   ### misplaced: only a rule that takes its item
          - {on: go, emit: {z: twice}}
          - {on: [go, x], emit: {z: twice}}
          - {on: xx, emit: {z: x}}                       ### unknown-name
          - {on: go, emit: {z: level(x)}}                ### misplaced: x is a stream, which has no level
--- # of an array of streams, a rule takes and reads one element
components:
  c:
    inputs: {w: {type: u8, size: 3, stream: true}}
    outputs: {z: u8}
    vars: {i: 0..2}
    let: {same: i, first: "min(k if present(w[k]) else 2 for k in 0..2)"}
    states:
      s:
        external:
          - {on: w}                                      ### type-mismatch: a rule takes from one of them
          - {on: "w[i]", emit: {z: "w[0]"}}              ### misplaced: write the index as in "on": w[i]
          - {on: "w[0]", emit: {z: sum(w)}}              ### misplaced: only the element that it takes
          - {on: "w[w[0] % 3]"}                          ### misplaced: only the element that it takes
          - {emit: {z: "w[1]"}}                          ### misplaced: name the element in "on"
          - {on: "w[i]", emit: {z: "w[same] + len(w)"}}
          - {on: ["w[0]", "w[2]"], emit: {z: "w[0] + w[2]"}}
          - {on: "w[first]", emit: {z: "w[min(j if present(w[j]) else 2 for j in 0..2)]"}}
--- # an exit must not turn the index to another item
components:
  c:
    inputs: {w: {type: u8, size: 2, stream: true}}
    outputs: {z: u8}
    vars: {i: u1}
    states:
      a:
        exit: {set: {i: i + 1}}
        external:
          - {on: "w[i]", when: "w[i] == 0", to: b}
          - {on: "w[i]", when: "w[i] == 1", emit: {z: "w[i]"}}
          - {on: "w[i]", emit: {z: "w[i]"}, to: b}       ### misplaced: after the exit of a, this may be another element
      b: {external: {on: "w[i]", emit: {z: "w[i]"}, to: a}}
--- # an entry and an exit emit on no stream
components:
  c:
    outputs: {y: {type: u8, stream: true}}
    states:
      s:
        entry: {emit: {y: 1}}                  ### misplaced: an entry cannot emit on y
        exit: {emit: {y: 2}}                   ### misplaced: an exit cannot emit on y
--- # only the output of a state machine has a depth
components:
  stage:
    inputs: {x: {type: u8, stream: true, depth: 4}}      ### misplaced: wait at its sender
    states: {s: {external: {on: x}}}
  c:
    inputs: {x: {type: u8, stream: true}}
    outputs: {y: {type: u8, stream: true, depth: 4}}     ### misplaced: a network only passes items on
    couplings: [x -> y]
top: c
