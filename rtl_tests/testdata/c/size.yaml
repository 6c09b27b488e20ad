description: "Text and names that C could take for its own. */ #error /* ??/\nA backslash ends this line\\\n/ and \u202E this one??/\n#if INPUTS\n@posts top_init\\"
tick: 1.5 ms
top: size
enums:
  t:    [a, A, a_]
  tick: [init, NULL]
  wake: [EOF, self]
  _:    [_, __]
components:
  fail:
    description: "/* @start */"
    params:  {i: 1, m: 2}
    inputs:  {value: {type: t, description: "ends with *"}, i_: event}
    outputs: {self: wake, NULL_: tick}
    vars:    {state: {type: u4, description: "const int x = 1;\nself\n\\"}, errno: {type: u4, init: m}, unix: bool, _: u4}
    let:     {outcome: state + i}
    states:
      default:
        description: "??= %d %s"
        after: outcome
        internal: {emit: {self: wake.EOF if unix else wake.self}, set: {state: errno, errno: outcome, unix: not unix, _: state}}
        external: {on: value, emit: {NULL_: tick.init if value == t.a_ else tick.NULL}}
  size:
    inputs:  {a_: t, a: event, _: _}
    outputs: {tick: tick, outputs: wake}
    instances: {one: fail, two: {of: fail, params: {i: 2, m: 3}}}
    couplings:
      - a_ -> one.value, two.value
      - a -> one.i_, two.i_
      - one.self -> outputs
      - two.NULL_ -> tick
scenarios:
  all:
    until: 30
    inputs: {1: {a_: a_}, 2: {a_: A, a, _: __}}
