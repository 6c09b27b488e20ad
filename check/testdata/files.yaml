--- # durations of an import count in the top file's tick
#= microsteps: 2
tick: 500 us
imports: [lib/slow.yaml]
components:
  c:
    outputs: {y: colour, z: event, w: event}
    instances:
      a: {of: timed, params: {times: 2}}
      b: {of: by_default, params: {period: 6}}
      c: tickless
    couplings: [a.y -> y, b.y -> z, c.y -> w]
scenarios: {s: {until: 8, expect: {5: w, 6: z, 8: {y: green}}}}
--- # a bare timeout from a file with another tick
imports: [lib/slow.yaml]                 ### bare-ticks: has no unit
top: counted
--- # a bare default from a file with another tick
imports: [lib/slow.yaml]                 ### bare-ticks: it is used as a time here (period)
top: by_default
--- # a bare delay from a file with another tick
imports: [lib/slow.yaml]                 ### bare-ticks
top: late
--- # bare numbers from a file with the same tick
tick: 1 kHz
imports: [lib/slow.yaml, lib/colours.yaml]
top: counted
scenarios: {s: {until: 5 ms, expect: {5: y}}}
--- # a duration of an import that is no whole count of ticks
tick: 3 ms
imports: [lib/slow.yaml]                 ### fractional-ticks
top: timed
--- # imports share one name space
imports: [lib/slow.yaml]
enums: {colour: [blue]}                  ### duplicate
components:
  tickless: {states: {s: }}              ### duplicate
--- # imports that fail
imports:
  - lib/absent.yaml                      ### unreadable
  - std/wachdog                          ### import: did you mean "std/watchdog"?
components: {c: {instances: {w: watchdog}}}
--- # a clock that does not divide the tick
clock: 2.5 MHz                           ### clock: use a clock of 2 MHz or 3 MHz
components: {c: {states: {s: }}}
--- # a clock that is too fast for the tick
tick: 1 h
clock: 1 GHz                             ### limit: choose a finer tick
components: {c: {states: {s: }}}
--- # scenarios that cannot run
enums: {colour: [red, green]}
components:
  c:
    params: {width: 4}
    inputs: {x: u(width), go: event, c: colour}
    outputs: {y: u8}
    vars: {n: u8}
    states: {s: }
scenarios:
  values:
    until: 9
    inputs:
      1: {x: 16}                         ### bad-scenario: 16 is outside the type of x
      2: {go: 1}                         ### type-mismatch
      3: x                               ### type-mismatch: needs a value
      4: {c: gren}                       ### unknown-name: did you mean "green"?
      5: {y: 1}                          ### unknown-name: y is its output
      6: {x: n}                          ### misplaced
      7: {x: [1, 2]}                     ### bad-scenario: a second event at tick 7
      8: go
      8 us: go                           ### bad-scenario: a second event at tick 8
  times:
    until: 9
    inputs:
      -1: go                             ### bad-scenario: a time
      1500 ns: go                        ### fractional-ticks
    expect: {10: {y: 1}}                 ### bad-scenario: ends at tick 9
  endless:
    until: 1 << 62                       ### bad-scenario
    expect: {10: {y: 1}}
  misspelt: {until: 1, params: {widht: 8}, inputs: {1: {x: 255}}}   ### unknown-name: did you mean "width"?
--- # an error that a scenario's params cause names the scenario
components:
  c:
    params: {width: 4}
    inputs: {x: u(width)}                ### bad-type: with the params of this scenario (empty)
    outputs: {y: u4}
    couplings: [x -> y]                  ### narrowing: with the params of this scenario (wide)
scenarios:
  wide: {params: {width: 5}, until: 1}
  empty: {params: {width: 0}, until: 1}
--- # params are visible in a scenario, and inputs after its end are ignored
components:
  c:
    params: {n: 3}
    inputs: {x: u8}
    outputs: {y: u8, seen: event}
    couplings: ["x -> y, seen"]
scenarios:
  s: {until: 2 * n, inputs: {n: {x: n + 1}, 7: {x: 0}}, expect: {n: {y: 4, seen: ~}}}
--- # an expect that does not hold
components:
  c: {outputs: {y: u8}, states: {s: {after: 5, internal: {emit: {y: 1}}}}}
scenarios:
  s: {until: 5, expect: {5: {y: 2}}}     ### mismatch: expected 2, got 1
--- # independent errors of all stages in one run
top: system
author: me                               ### unknown-key
tick: 1 us
max_microsteps: 0                        ### bad-constant
components:
  unreadable:
    inputs: {2x: u8}                     ### bad-name
    states: {s: }
  mistyped:
    states:
      s:
        after: 1 +                       ### syntax
        internal: {to: t}                ### unknown-name
  empty_range:
    vars: {n: 1..0}                      ### bad-type
    states: {s: }
  wide:
    vars: {n: u64}
    states: {s: {after: n * n, internal: {}}}   ### too-wide
  system:
    inputs: {x: u8}
    instances: {a: unreadable, b: mistyped, c: empty_range, d: wide}
    couplings:
      - x -> a.x2
      - x -> b.x                         ### unknown-name
scenarios:
  s: {until: 1, inputs: {1: {x: 256}}}   ### bad-scenario
--- # a mistake in a component is reported once for all its instances
components:
  part:
    params: {i: 0}
    inputs: {x: u8}
    vars: {n: u8}
    states: {s: {external: {set: {n: 1 << x - i}}}}   ### negative-shift
  c:
    inputs: {x: u8}
    instances: {a: {of: part, for: {i: 1..5}, params: {i: i}}}
    couplings: [{for: {i: 1..5}, from: x, to: "a[i].x"}]
