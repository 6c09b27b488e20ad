--- # faults that cannot be ruled out
components:
  c:
    inputs: {x: s8}
    outputs: {y: u8}
    vars: {n: 0..9, t: s8, a: {type: u8, size: 4}}
    invariants: [t != 5]                 ### possible-fault: a false invariant
    states:
      s:
        after: t + 1                     ### possible-fault: a negative timeout
        internal: {to: rest}
      rest:
        external:
          emit: {y: 100 / x}             ### possible-fault: division by zero
          set:
            n: n + 1                     ### possible-fault: this is 1..10, and must lie in 0..9
            a[x]: 1                      ### possible-fault: an index outside a
            t: x
          to: s
--- # guards that make a value safe
components:
  c:
    inputs: {k: 0..20, x: s8, d: u8}
    outputs: {y: 0..9}
    vars: {n: 0..9, m: 0..9, a: {type: 0..9, size: 4}}
    let: {full: n == 9, next: n + 1}
    states:
      s:
        external:
          - {when: k == 1 and n < 9, set: {n: n + 1}}
          - {when: k == 2 and not full, set: {n: next}}
          - {when: k == 3 and m != 0, set: {m: m - 1}}
          - {when: k == 4 and 0 <= x and x <= 9, set: {m: x}}  ### absent-input
          - {when: k == 5 and not (x < 0 or x > 3), emit: {y: "a[x]"}}  ### absent-input
          - {when: k == 6 and m < n, emit: {y: n - m}, set: {m: m + 1}}
          - {when: k == 7 and n + m <= 9, emit: {y: n + m}}
          - {when: k == 8 and x != 0, emit: {y: abs(9 / x)}}  ### absent-input
          - {when: k == 9 and d > 0 and 100 / d > 2}  ### absent-input
          - {when: k == 10, set: {n: 0 if n == 9 else n + 1}}
          - {when: k == 11, set: {n: (n + 1) % 10, m: "min(d, 9)"}}  ### absent-input
          - {when: "k == 12 and a[d & 3] < 9", set: {"a[d & 3]": "a[d & 3] + 1"}}  ### absent-input
          - {when: k == 13 and abs(x) < 5, emit: {y: x + 4}}  ### absent-input
          - {when: n == 9}
          - {set: {n: n + 1}}
--- # what a state is entered with makes a value safe
components:
  c:
    inputs: {x: u8}
    outputs: {y: 0..4}
    vars: {left: 0..200, d: u8}
    invariants: [left <= 8]
    states:
      idle:
        external: {when: x != 0, set: {left: 8, d: x}, to: busy}
      busy:
        after: 5
        internal:
          - {when: left == 1, to: idle}
          - {emit: {y: 4 / d}, set: {left: left - 1}}
        external: {emit: {y: elapsed}}
--- # a store outside a range
components:
  c:
    outputs: {y: u8}
    vars: {n: 0..1}
    states:
      s:
        after: 1
        internal:
          emit: {y: n}
          set: {n: n + 1}                ### possible-fault ### fault: tick 2, microstep 0
scenarios: {s: {until: 9, expect: {1: {y: 0}}}}
--- # a negative first timeout
components:
  c:
    params: {t: -1}
    states:
      s: {after: t, internal: {}}        ### possible-fault ### fault: tick 0, microstep 0
scenarios: {s: {until: 9}}
--- # an invariant that is false from the start
components:
  c:
    vars: {n: u8}
    invariants: [n > 0]                  ### possible-fault ### fault: tick 0, microstep 0
    states: {s: }
scenarios: {s: {until: 9}}
--- # a timeout is evaluated even if the state is left at once
components:
  c:
    inputs: {x: event}
    vars: {t: s8}
    states:
      a: {after: 1, internal: {set: {t: -1}, to: b}}
      b:
        after: t                         ### possible-fault ### fault: tick 1, microstep 0
        internal: {}
        external: {to: a}
scenarios: {s: {until: 9, inputs: {1: x}}}
--- # a let faults only where it is used
components:
  c:
    outputs: {y: u8}
    vars: {d: u8}
    let:
      ratio: 8 / d                       ### possible-fault ### fault: tick 3,
    states:
      a: {after: 1, internal: {emit: {y: ratio if d > 0 else 0}, set: {d: 2}, to: b}}
      b: {after: 1, internal: {emit: {y: ratio}, set: {d: 0}, to: c}}
      c: {after: 1, internal: {emit: {y: ratio}}}
scenarios: {s: {until: 9, expect: {1: {y: 0}, 2: {y: 4}}}}
--- # a map is evaluated even if nothing listens
components:
  deaf: {inputs: {x: 0..1}, states: {s: }}
  c:
    inputs: {x: u8}
    instances: {d: deaf}
    couplings:
      - {from: x, to: d.x, map: value}   ### possible-fault ### fault: tick 4,
scenarios: {s: {until: 9, inputs: {3: {x: 1}, 4: {x: 2}}}}
--- # emits are evaluated before sets
components:
  c:
    inputs: {x: u8}
    outputs: {y: 0..1}
    vars: {n: 0..1}
    states:
      s:
        external:
          set: {n: x}                    ### possible-fault
          emit: {y: x}                   ### possible-fault ### fault: type of y
scenarios: {s: {until: 9, inputs: {3: {x: 2}}}}
--- # of two faults in a microstep the earlier phase wins, then the earlier line
components:
  receiver:
    inputs: {x: u8}
    vars: {n: 0..1}
    states: {s: {external: {set: {n: x}}}}   ### possible-fault
  first:
    vars: {n: 0..1}
    states: {s: {after: 1, internal: {set: {n: n + 1}}}}   ### possible-fault ### fault: in c:
  second:
    vars: {n: 0..1}
    states: {s: {after: 1, internal: {set: {n: n + 1}}}}   ### possible-fault
  system:
    inputs: {x: u8}
    instances: {a: receiver, b: second, c: first}
    couplings: [x -> a.x]
scenarios: {s: {until: 9, inputs: {2: {x: 2}}}}
--- # a delay that may overflow
components:
  c:
    inputs: {x: u8}
    outputs: {y: u8, z: u8}
    couplings:
      - {from: x, to: y, delay: 3, depth: 2}   ### possible-fault: "depth: 3" is always enough ### fault: tick 3,
      - {from: x, to: z, delay: 3, depth: 3}
scenarios:
  arrival_frees_a_place:
    until: 4
    inputs: {1: {x: 1}, 2: {x: 2}, 4: {x: 3}}
    expect: {4: {y: 1, z: 1}}
  overfull: {until: 9, inputs: {1: {x: 1}, 2: {x: 2}, 3: {x: 3}}}
--- # two events into a delay in one tick
components:
  twice:
    outputs: {y: event}
    states:
      a: {after: 9, internal: {emit: y, to: b}}
      b: {after: 0, internal: {emit: y, to: a}}
  c:
    outputs: {y: event}
    instances: {t: twice}
    couplings:
      - {from: t.y, to: y, delay: 1, depth: 5}   ### possible-fault: a second event ### fault: tick 9, microstep 1
scenarios: {s: {until: 20}}
--- # a slow source cannot overflow a delay
components:
  beat: {outputs: {y: event}, states: {s: {after: 5, internal: {emit: y}}}}
  echo: {inputs: {x: event}, outputs: {y: event}, states: {s: {external: {emit: y}}}}
  c:
    outputs: {y: event, z: event, tight: event}
    instances: {b: beat, e: echo}
    couplings:
      - b.y -> e.x
      - {from: b.y, to: y, delay: 5}
      - {from: e.y, to: z, delay: 10, depth: 2}
      - {from: e.y, to: tight, delay: 6}   ### possible-fault: "depth: 2"
--- # a first timeout that reads outside an array
components:
  c:
    params: {first: 1}
    vars: {pause: {type: u8, size: 2, init: [3, 4]}, i: {type: u8, init: first}}
    outputs: {y: event}
    states:
      s:
        after: pause[i]                  ### possible-fault: (outside) ### fault: tick 0, microstep 0
        internal: {emit: y}
scenarios:
  inside: {until: 4, expect: {4: y}}
  outside: {params: {first: 2}, until: 4}
--- # only the side that is needed can fault
components:
  c:
    inputs: {asked: bool, d: u8}
    outputs: {all: bool, any: bool, chosen: u8}
    states:
      s:
        external:
          emit:
            all: asked and 8 / d > 1     ### possible-fault ### fault: tick 2,  ### absent-input ### absent-input
            any: not asked or 8 % d > 1  ### possible-fault
            chosen: 8 / d if asked else 1   ### possible-fault
scenarios:
  s: {until: 9, inputs: {1: {asked: false}, 2: {asked: true}}, expect: {1: {all: false, any: true, chosen: 1}}}
--- # a guard that is never true can still fault
components:
  c:
    inputs: {d: u8}
    states:
      s:
        external: {when: 8 / d > 8}      ### possible-fault ### shadowed-rule ### fault: tick 2,
scenarios: {s: {until: 9, inputs: {1: {d: 1}, 2: {d: 0}}}}
--- # a delay of a Classic design for which the search finds no bound
components:
  sum:
    inputs:  {x: u32}
    outputs: {y: event}
    vars:    {total: u32}
    states:
      s: {external: {when: total + x != 77, emit: y, set: {total: total + x}}}
  system:
    inputs:  {x: u32}
    outputs: {y: event}
    instances: {a: sum}
    couplings: [x -> a.x, {from: a.y, to: y, delay: 5}]  ### possible-fault: "depth: 5" is always enough ### fault: more events in a delay
    select: []
scenarios:
  two: {until: 10, inputs: {1: {x: 1}, 2: {x: 1}}}
