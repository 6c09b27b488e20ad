--- # couplings that make no sense
enums: {colour: [red]}
components:
  part: {inputs: {x: u8, go: event}, outputs: {y: u8, done: event}, states: {s: }}
  c:
    inputs: {x: u8, b: bool}
    outputs: {y: u8, c: colour}
    instances:
      a: part
      row: {of: part, for: {i: 0..1}}
      triangle: {of: part, for: {i: 0..1, j: 0..i}}   ### misplaced: rectangular
    couplings:
      - a.x -> y                         ### bad-coupling: a.x is an input
      - x -> a.y                         ### bad-coupling: a.y is an output
      - y -> a.x                         ### bad-coupling: y is an output
      - row.y -> y                       ### bad-coupling: write row[i].y
      - a[0].y -> y                      ### bad-coupling: 0 dimensions, not 1
      - b -> y                           ### type-mismatch: b carries a bool, but y takes an integer
      - a.done -> y                      ### type-mismatch: map
      - {from: x, to: c, map: value}     ### type-mismatch
      - {from: a.done, to: y, map: value}   ### type-mismatch: the source is an event
      - {from: x, to: a.go, map: 1}      ### bad-coupling: a map has nothing to give it
      - {from: x, to: y, map: x}         ### misplaced: a map cannot read the input x
      - {from: x, to: y, depth: 2}
      - {from: x, to: y, delay: a}       ### misplaced: a is an instance
--- # couplings whose constants are wrong
components:
  part: {inputs: {x: u8}, outputs: {y: u16}, states: {s: }}
  c:
    inputs: {x: u8, n: s8}
    outputs: {p: u8, q: u8, r: u8, s: u8, t: u8, u: u16}
    instances:
      row: {of: part, for: {i: 1..2}}
      none: {of: part, for: {i: 3..0}}
    couplings:
      - row[1].y -> p                    ### narrowing: row[1].y is u16, which does not fit the u8 of p
      - n -> q                           ### narrowing: map: value
      - {from: x, to: r, delay: 0}       ### bad-coupling: a delay must lie in 1..
      - {from: x, to: s, delay: 1, depth: 0}   ### bad-constant: a depth
      - {from: n, to: t, map: 1 << value}      ### negative-shift
      - {for: {i: 1..2}, from: x, to: "row[i + 1].x"}   ### bad-coupling: row has no element 3: this index runs over 1..2
      - x -> none[3].x                   ### bad-coupling: none has no elements
      - {for: {i: 1..2}, from: "row[i].y", to: u}       ### two-sources: u has a second source
--- # two sources
components:
  c:
    inputs: {a: event, b: event}
    outputs: {y: event}
    couplings:
      - a -> y
      - {from: b, to: y, delay: 1}       ### two-sources: the first is here
--- # a loop of couplings alone, delayed or not
components:
  wire:
    inputs: {x: u8}
    outputs: {y: u8}
    couplings: [x -> y]
  c:
    instances: {w: wire}
    couplings: [{from: w.y, to: w.x, delay: 1}]   ### coupling-loop: it goes on here (x -> y)
--- # loose ends
components:
  part: {inputs: {x: u8, go: event}, outputs: {y: u8}, states: {s: }}
  c:
    inputs: {go: event, unused: u8}
    outputs: {y: u8}                     ### unconnected-output
    instances:
      a: part                            ### unconnected-input: nothing drives a.x and a.go
      row: {of: part, for: {i: 0..2}}    ### unconnected-input: nothing drives row[0].x
    couplings:
      - {for: {i: 0..2}, from: go, to: "row[i].go"}
      - {for: {i: 1..2}, from: "row[i - 1].y", to: "row[i].x"}
--- # an error that params cause names the instance
components:
  part:
    params: {width: 8}
    vars: {n: u(width)}                  ### bad-type: with the params of row[2]
    states: {s: }
  c:
    instances: {row: {of: part, for: {i: 0..3}, params: {width: 2 - i}}}
--- # a param takes its kind from its default
enums: {colour: [red, green]}
components:
  part: {params: {n: 1, b: true, c: colour.red}, states: {s: }}
  c:
    instances:
      a: {of: part, params: {n: true}}   ### type-mismatch
      b: {of: part, params: {b: 1}}      ### type-mismatch
      c: {of: part, params: {c: green}}  ### unknown-name: write colour.green
--- # defaults that every instance replaces need not be valid
top: other
components:
  part:
    params: {width: 0, period: 100 ns}
    vars: {n: u(width)}
    states: {s: {after: period, internal: {}}}
  narrow: {params: {width: 0}, vars: {n: u(width)}, states: {s: }}
  unused:
    instances:
      a: {of: part, params: {width: 4, period: 1 us}}
      b: {of: narrow, params: {width: 4}}
  other: {states: {s: }}
--- # a default that is no whole count of ticks is an error where it is used
components:
  part:
    params: {period: 2 * 100 ns}         ### fractional-ticks: 0.1 ticks
    states: {s: {after: period, internal: {}}}
  c: {instances: {a: part}}
--- # such a default is still typed
components:
  part:
    params:
      a: nothing if 100 ns > 1 else 2    ### unknown-name
      b: not 100 ns                      ### type-mismatch
    states: {s: {after: a + 1, internal: {}}}
--- # a component outside the design is checked too
top: c
components:
  spare:
    vars: {n: 5..1}                      ### bad-type
    states: {s: }
  c: {states: {s: }}
--- # a grid with bool and enum params
#= instances: 6
#= microsteps: 7
enums: {op: [add, double]}
components:
  cell:
    params: {does: op.add, amount: 0, mute: false}
    inputs: {x: u16}
    outputs: {y: u16}
    states:
      s:
        external: {when: not mute, emit: {y: x + amount if does == op.add else x * 2}}
  grid:
    params: {last: op.double, mute: false}
    inputs: {x: u8}
    outputs: {y: u16}
    instances:
      cell:
        of: cell
        for: {r: -1..0, c: 4..6}
        params: {amount: 10 * (r + 1) + c, does: last if c == 6 else op.add, mute: mute and r == 0}
      none: {of: cell, for: {i: 1..0}}
    couplings:
      - x -> cell[-1][4].x
      - {for: {r: -1..0, c: 5..6}, from: "cell[r][c - 1].y", to: "cell[r][c].x"}
      - cell[-1][6].y -> cell[0][4].x
      - cell[0][6].y -> y
      - {for: {i: 1..0}, from: x, to: "none[i].x"}
scenarios:
  doubled: {until: 1, inputs: {1: {x: 1}}, expect: {1: {y: 98}}}
  added: {params: {last: add}, until: 1, inputs: {1: {x: 1}}, expect: {1: {y: 61}}}
  muted: {params: {mute: true}, until: 1, inputs: {1: {x: 1}}, expect: {}}
--- # the loops of a coupling may nest
components:
  tap:
    params: {id: 0}
    inputs: {x: u8}
    outputs: {y: u8}
    states: {s: {external: {emit: {y: x + id}}}}
  c:
    inputs: {x: u8}
    outputs: {y: u8}
    instances: {t: {of: tap, for: {i: 0..2}, params: {id: i}}}
    couplings:
      - {for: {i: 0..1, j: 0..i}, from: x, to: "t[i + j].x", map: value * 10 * j, delay: i + 1, depth: 2}
      - t[2].y -> y
scenarios: {s: {until: 9, inputs: {1: {x: 3}}, expect: {3: {y: 32}}}}
--- # maps between all kinds
enums: {colour: [red, green]}
components:
  c:
    params: {k: 7}
    inputs: {go: event, b: bool, n: u8}
    outputs: {number: u8, flag: bool, light: colour, seen: event, low: u4, wide: s16, late: u8}
    couplings:
      - {from: go, to: number, map: k}
      - {from: go, to: flag, map: true}
      - {from: go, to: late, map: k + 1, delay: 1}
      - {from: b, to: light, map: colour.green if value else colour.red}
      - n -> seen
      - {from: n, to: [low, wide], map: value * 2}
scenarios:
  s:
    until: 9
    inputs: {1: go, 3: {b: true}, 4: {n: 201}}
    expect: {1: {number: 7, flag: true}, 2: {late: 8}, 3: {light: green}, 4: {seen, low: 2, wide: 402}}
--- # pins are ordinary ports inside another component
components:
  part:
    inputs: {level: {type: bool, pin: true}}
    outputs: {y: {type: bool, pin: true, init: true}}
    states: {s: {external: {emit: {y: level}}}}
  c:
    inputs: {port: bool, pin: {type: bool, pin: true, init: true}}
    outputs: {y: bool, z: bool}
    instances: {p: part}
    couplings: [port -> p.level, p.y -> y, pin -> z]
scenarios:
  s:
    until: 9
    inputs: {1: {port: false, pin: true}, 2: {port: false, pin: false}, 3: {pin: false}}
    expect: {1: {y: false}, 2: {y: false, z: false}}
--- # too many instances
components:
  part: {states: {s: }}
  c:
    instances: {a: {of: part, for: {i: 1..100000, j: 1..100000}}}   ### limit: more instances
--- # too many couplings
components:
  c:
    inputs: {x: event}
    outputs: {y: event}
    couplings: [{for: {i: 1..100000, j: 1..100000}, when: false, from: x, to: y}]   ### limit: more couplings
--- # many sets of params are analysed together without a false warning
#= instances: 300
components:
  part:
    params: {i: 0}
    vars: {n: 0..9}
    states: {s: {after: i, internal: {set: {n: i % 10}, to: done}}, done: }
  c:
    instances: {a: {of: part, for: {i: 0..299}, params: {i: i}}}
scenarios: {s: {until: 300}}
--- # one of many sets of params is refused
components:
  part:
    params: {i: 0}
    vars: {n: u8}
    states: {s: {after: 1, internal: {set: {n: n << i + n - 1}}}}   ### negative-shift: -1..254
  c:
    instances: {a: {of: part, for: {i: 0..299}, params: {i: i}}}
