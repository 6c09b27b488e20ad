--- # a draw has its range, so this needs no guard
components:
  c:
    params: {sides: 6}
    vars: {face: 1..sides, seen: {type: bool, size: sides}}
    states:
      s:
        after: face
        internal:
          set:
            face: random(1, sides)
            seen[random(0, sides - 1)]: true
--- # a draw that may not fit
components:
  c:
    vars: {face: 1..6}
    states: {s: {after: 1, internal: {set: {face: "random(0, 6)"}}}}   ### possible-fault
--- # random stands only in set
components:
  c:
    outputs: {y: u8}
    vars: {n: {type: u8, init: "random(1, 2)"}}   ### misplaced: only in the set
    let: {roll: "random(1, 6)"}                   ### misplaced: only in the set
    states:
      s:
        after: random(1, 6)                       ### misplaced: only in the set
        internal:
          - when: random(1, 6) == 1               ### misplaced: only in the set
            set: {n: "random(1, 6)"}
          - emit: {y: "random(1, 6)"}             ### misplaced: only in the set
--- # the bounds of random are two constants
components:
  c:
    vars: {a: u8, b: u8, c: u8, d: u8}
    states:
      s:
        after: 1
        internal:
          set:
            a: random(1, b)                       ### misplaced: a bound of random() cannot read the variable b
            b: random(6)                          ### type-mismatch: takes 2 arguments
            c: random(false, 1)                   ### type-mismatch
            d: random(0, random(1, 2))            ### misplaced: a bound of random() cannot be random
--- # the bounds of random are in order, and fit 64 bits
components:
  c:
    vars: {a: u8, b: u8}
    states:
      s:
        after: 1
        internal:
          set:
            a: random(6, 1)                       ### bad-constant: no value lies in 6..1
            b: random(-1, 1 << 63)                ### too-wide
--- # random is no reserved word
components:
  c:
    vars: {random: u8}
    states: {s: {after: 1, internal: {set: {random: "random + random(0, 1)"}}}}
--- # a seed has 64 bits
seed: -1                                          ### bad-constant: the seed
components: {c: {states: {s: }}}
--- # a loop that a draw may keep going has no bound, whatever the seed
components:
  c:
    vars: {n: u8}
    states:
      s: {after: 0, internal: [{when: n != 1, set: {n: "random(0, 1)"}}, {to: done}]}   ### zero-time-cycle
      done:
--- # the bound of a loop covers every draw
#= microsteps: 7
components:
  c:
    vars: {n: u8}
    states:
      start: {after: 0, internal: {set: {n: "random(0, 5)"}, to: loop}}
      loop: {after: 0, internal: [{when: n > 0, set: {n: n - 1}}, {to: done}]}
      done:
--- # select descends the hierarchy, and takes elements
components:
  voice:
    params: {id: 0}
    outputs: {y: u8}
    states: {s: {after: 1, internal: {emit: {y: id}, to: done}}, done: }
  pair:
    outputs: {p: u8, q: u8}
    instances: {v: {of: voice, for: {i: 1..2}, params: {id: i}}}
    couplings: ["v[1].y -> p", "v[2].y -> q"]
    select: ["v[2]", v]
  listener:
    inputs: {a: u8, p: u8, q: u8, z: u8}
    outputs: {y: u8}
    states: {s: {external: {emit: {y: a + p + q + z}}}}  ### absent-input ### absent-input ### absent-input ### absent-input
  c:
    outputs: {y: u8}
    instances: {a: {of: voice, params: {id: 7}}, both: pair, z: {of: voice, params: {id: 9}}, ear: listener}
    couplings: [a.y -> ear.a, both.p -> ear.p, both.q -> ear.q, z.y -> ear.z, ear.y -> y]
    select: [z, both]
scenarios: {s: {until: 2, expect: {1: {y: [9, 2, 1, 7]}}}}
--- # a due component that waits takes input with all its time elapsed, and stays due
components:
  first: {outputs: {y: event}, states: {s: {after: 4, internal: {emit: y}}}}
  second:
    inputs: {x: event}
    outputs: {y: u8}
    vars: {seen: u8}
    states: {s: {after: 4, internal: {emit: {y: seen}}, external: {set: {seen: 10 * elapsed + remaining}}}}
  c:
    outputs: {y: u8}
    instances: {b: second, a: first}
    couplings: [a.y -> b.x, b.y -> y]
    select: [a]
scenarios: {s: {until: 4, expect: {4: {y: 40}}}}
--- # so its reply can meet its own timeout's event
components:
  part:
    inputs: {x: event}
    outputs: {y: event}
    states: {s: {after: 4, internal: {emit: y}, external: {emit: y}}}   ### two-events
  c:
    inputs: {x: event}
    instances: {a: part, b: part}
    couplings: [x -> a.x, a.y -> b.x]
    select: [a]
--- # select names instances
components:
  part: {states: {s: }}
  c:
    instances: {one: part, row: {of: part, for: {i: 0..1}}}
    select:
      - on                                        ### unknown-name: c has no instance "on"
      - one.s                                     ### wrong-shape
      - one[0]                                    ### wrong-shape: 0 dimensions
--- # each once
components:
  part: {states: {s: }}
  c:
    instances: {row: {of: part, for: {i: 0..1}}}
    select:
      - row
      - row[1]                                    ### duplicate: twice
--- # nor a whole array
components:
  part: {states: {s: }}
  c:
    instances: {row: {of: part, for: {i: 0..1}}}
    select:
      - row
      - row                                       ### duplicate: twice
--- # an array may have no elements left
components:
  part: {states: {s: }}
  c: {instances: {row: {of: part, for: {i: 0..0}}}, select: ["row[0]", row]}
--- # a select without a list may mean either kind of DEVS
components:
  part: {states: {s: }}
  c:
    instances: {a: part}
    select:                                       ### wrong-shape: select has no list
--- # a Classic design that never lets time pass
components:
  part: {states: {s: {after: 0, internal: {}}}}
  c: {instances: {a: part}, select: []}           ### zero-time-cycle: without time passing
