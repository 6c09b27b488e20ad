--- # types that do not exist
components:
  c:
    inputs:
      a: u0                              ### bad-type: widths run from 1 to 64
      b: s65                             ### bad-type
      c: int                             ### bad-type: there is no type "int"
      d: {type: event, pin: true}        ### bad-type: a pin carries a level
      e: {type: u8, init: 1}
      f: {type: bool, pin: true, init: [true]}   ### wrong-shape: f has one first value
    vars:
      v: event                           ### bad-type: a variable cannot be an event
      w: {type: u8, init: [1, 2]}        ### wrong-shape: add "size: 2"
      x: 0..w                            ### misplaced: a type cannot read the variable w
    let: {next: v + 1}
    states:
      s: {external: {when: a > b and c, set: {v: 1}}}
--- # types whose constants are wrong
components:
  c:
    params: {n: 0}
    inputs:
      a: u(n)                            ### bad-type: a width must lie in 1..64, but this is 0
      b: 9..0                            ### bad-type: is empty
      c: -1..0xFFFF_FFFF_FFFF_FFFF       ### bad-type: needs 65 bits
      d: 0..8 / n                        ### bad-constant: divides by zero
      e: 0..1 << n - 1                   ### negative-shift
      f: {type: 0..1, pin: true, init: 2}   ### bad-constant: outside its type 0..1
    vars:
      g: {type: u8, init: 256}           ### bad-constant: outside its type u8
      h: {type: u8, size: n}             ### bad-constant: the size of an array
      i: {type: u8, size: 1 << 21}       ### limit: 1..1048576
      j: {type: u8, size: 3, init: [1, 2]}   ### bad-constant: j has 3 elements, but its init has 2 values
      k: 0..1 << 5000                    ### limit: 4096 bits
    states: {s: }
--- # sorts do not mix
enums: {colour: [red, green], size: [small]}
components:
  c:
    inputs: {go: event}
    outputs: {done: event, y: u8}
    vars: {n: u8, b: bool, c: colour, a: {type: u8, size: 2}}
    states:
      s:
        external:
          - when: n                      ### type-mismatch: x != 0
          - set: {n: b}                  ### type-mismatch: u1(x)
          - set: {c: 0}                  ### type-mismatch: colour.red
          - when: c == size.small        ### type-mismatch: expected a member of colour, found a member of size
          - when: c < colour.green       ### type-mismatch: can only be compared
          - set: {n: u8(c)}              ### type-mismatch
          - when: b & b                  ### type-mismatch: write "and"
          - when: n and n                ### type-mismatch
          - set: {n: 1 if b else false}  ### type-mismatch
          - when: go                     ### type-mismatch: present(go)
          - when: present(go or b)       ### type-mismatch: the name of an input
          - emit: {done: 1}              ### type-mismatch: which has no value
          - emit: y                      ### type-mismatch: needs a value
          - emit: {y: null}              ### type-mismatch: needs a value
          - emit: {y: a}                 ### type-mismatch: a is an array
          - set: {a: 1}                  ### type-mismatch: set one element
          - set: {"n[0]": 1}             ### type-mismatch: expected a bool
          - when: b[0]                   ### type-mismatch
          - emit: {y: abs()}             ### type-mismatch: abs takes 1 argument, not 0
          - emit: {y: "u8(1, 2)"}        ### type-mismatch: u8 takes 1 argument, not 2
          - emit: {y: u65(n)}            ### bad-type
--- # what may be read where
components:
  c:
    params: {p: n}                       ### misplaced: a parameter cannot read the variable n
    inputs: {x: u8}
    outputs: {y: u8}
    vars:
      n: u8
      m: {type: u8, init: next}          ### misplaced: which depends on a variable
    let:
      next: n + 1
      given: x
    invariants:
      - present(x)                       ### misplaced: an invariant cannot read present()
      - given > 0                        ### misplaced: an invariant cannot read given, which depends on an input
    external: {when: remaining > 1}      ### misplaced: without a timeout
    confluent: {when: remaining == 0}
    states:
      a:
        after: x                         ### misplaced: a timeout cannot read the input x
        internal: {emit: {y: elapsed}}   ### misplaced: store the value in a variable
      b:
        after: 1 if n > 0 else forever   ### misplaced: forever is not a number
        internal: {set: {n: y}}          ### misplaced: y is an output
      c:
        external: {set: {n: remaining}}  ### misplaced: without a timeout
      d:
        internal: {on: x, set: {n: x}}   ### misplaced: goes under "external"
--- # timeouts and internal rules go together
components:
  c:
    vars: {b: bool}
    states:
      a: {after: 1}                      ### timeout-rules: no internal rule
      b: {internal: {to: a}}             ### timeout-rules: no timeout
      c: {after: forever, internal: {}}  ### timeout-rules: no timeout
      e: {after: infinity}               ### unknown-name: after: forever
      d:
        after: 1
        internal:
          - {when: b, to: a}
          - {when: not b, to: c}         ### timeout-rules: the last internal rule
--- # high bits that matter
components:
  c:
    inputs: {a: u64, b: s64, n: s8}
    outputs: {p: u64, q: u64, r: u64, s: u64, t: bool, u: 0..9}
    states:
      s:
        external:
          emit:
            p: (a + a) / 3               ### too-wide: u64(...)
            q: a * a >> 64               ### too-wide
            r: a << n                    ### negative-shift: -128..127
            s: min(a + 1, 5)             ### too-wide
            t: a[n]                      ### negative-shift: bit index
--- # guards and casts keep those in bounds
components:
  c:
    inputs: {a: u64, n: s8}
    outputs: {p: u64, q: u64, r: u64, t: bool}
    states:
      s:
        external:
          when: n >= 0 and a < 1 << 63  ### absent-input ### absent-input
          emit: {p: (a + a) / 3, q: u64(a * a) >> 60, r: a << n, t: "a[n]"}
scenarios:
  s:
    until: 1
    inputs: {1: {a: 0x7FFF_FFFF_FFFF_FFFF, n: 127}}
    expect: {1: {p: 0x5555_5555_5555_5554, q: 0, r: 0, t: false}}
--- # the corners of 64 bits
components:
  c:
    params: {huge: 1 << 100}
    inputs: {a: u64, b: s64}
    outputs: {product: u64, less: bool, quotient: s64, size: u64, sign: bool, low: 0..255, folded: u8, least: s64}
    states:
      s:
        external:
          emit:
            product: a * a  ### absent-input
            less: b < a  ### absent-input
            quotient: b / -1
            size: abs(b)
            sign: b[200]
            low: (a * a + 6) % 256
            folded: huge >> 95
            least: min(a, b)
scenarios:
  s:
    until: 0
    inputs: {0: {a: 0xFFFF_FFFF_FFFF_FFFF, b: -(1 << 63)}}
    expect:
      0: {product: 1, less: true, quotient: -(1 << 63), size: 1 << 63, sign: true, low: 7, folded: 32, least: -(1 << 63)}
--- # literals and rounding
tick: 12 MHz
components:
  c:
    outputs: {a: s16, b: s16, c: s16, d: s16, e: s16, f: s16, g: s16}
    states:
      s:
        after: 1
        internal: {emit: {a: 010, b: 1 s / 115200, c: -7 / 2, d: -7 % 2, e: -7 >> 1, f: "'A'", g: 2.5 µs}}
scenarios: {s: {until: 1, expect: {1: {a: 10, b: 104, c: -3, d: -1, e: -4, f: 65, g: 30}}}}
--- # defaults and arrays
enums: {colour: [red, green]}
components:
  c:
    outputs: {above: 5..9, below: -9..-5, first: colour, sum: u8}
    vars:
      above: 5..9
      below: -9..-5
      first: colour
      a: {type: u8, size: 2, init: [1, 2]}
      i: u1
    states:
      s:
        after: 1
        internal:
          emit: {above: above, below: below, first: first, sum: "a[0] * 10 + a[1]"}
          set: {"a[0]": 3, "a[i]": "a[1] + 2", "a[1]": "a[0]"}
scenarios:
  s:
    until: 2
    expect:
      1: {above: 5, below: -5, first: red, sum: 12}
      2: {above: 5, below: -5, first: red, sum: 41}
--- # synchronizers that differ
components:
  port:
    inputs:
      a: {type: bool, pin: true, sync: 0}
      b: {type: bool, pin: true, sync: 0, size: 2}
      c: {type: bool, pin: true, sync: 3}
      any: {type: bool, pin: true, hdl_name: other}
    states: {idle: }
  c:
    inputs:
      plain: {type: bool, pin: true}           ### sync-mismatch: "sync: 2", but p.a is written for 0
      mapped: {type: bool, pin: true, size: 2} ### sync-mismatch: p.b[0]
      same: {type: bool, pin: true, sync: 3}
      message: bool
    instances: {p: port, q: port}
    couplings:
      - plain -> p.a, q.a
      - {for: {i: 0..1}, from: "mapped[i]", to: ["p.b[i]", "q.b[i]"], map: not value}
      - same -> p.c, p.any, q.any
      - message -> q.c
--- # constants that surprise
components:
  c:
    inputs:
      wide: {type: u2, pin: true}        ### wide-pin: 2 bits
      narrow: {type: u1, pin: true}
    outputs: {y: u8, z: u8, bus: {type: u8, pin: true}}
    vars: {n: s4}
    states:
      s:
        external:
          emit:
            y: 256                       ### constant-wraps: becomes 0
            z: '0'                       ### quoted-character
            bus: u8(-1)
          set: {n: 8}                    ### constant-wraps: becomes -8

--- # a character that has lost its quotes gives one error
components:
  c:
    inputs:  {e: event}
    outputs: {w: u8, x: u8, y: u8, z: u8}
    vars: {b: bool}
    states:
      s:
        external:
          emit:
            w: 'A'                       ### unknown-name: write the character as "'A'"
            x: 'y'                       ### misplaced: write the character as "'y'"
            y: 'e'                       ### type-mismatch: write the character as "'e'"
            z: 'b'                       ### type-mismatch: write the character as "'b'"

--- # truth values and durations as people write them
tick: 1 ns
components:
  c:
    outputs: {a: bool, b: bool}
    vars: {v: {type: bool, init: True}}
    states:
      s: {after: 5ns, internal: {emit: {a: v, b: FALSE}, to: micro_sign}}
      micro_sign: {after: 5 µs, internal: {emit: {a: False}, to: greek_mu}}
      greek_mu: {after: 5μs, internal: {emit: {b: TRUE}, to: end}}
      end:
scenarios:
  run: {until: 1 ms, expect: {5: {a: true, b: false}, 5005: {a: false}, 10005: {b: true}}}
