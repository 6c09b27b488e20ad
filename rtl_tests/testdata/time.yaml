description: Timers of each kind, and elapsed times past the bits that are kept of them.
tick: 1 us
top: time
components:
  stopwatch:
    inputs:  {ask: u3}
    outputs: {long: bool, low: u2, capped: u3}
    states:
      waiting:
        external:
          - when: ask == 0
            to: waiting
          - emit:
              long: elapsed > ask
              low: elapsed
              capped: min(elapsed, 6)
  each_tick:
    outputs: {beat: event}
    states:
      beating: {after: 1, internal: {emit: beat}}
  at_once:
    outputs: {beat: event}
    states:
      starting: {after: 0, internal: {emit: beat, to: beating}}
      beating:  {after: 1, internal: {emit: beat}}
  two_speeds:
    inputs:  {ask: u3}
    outputs: {beat: event}
    vars:    {fast: bool}
    states:
      beating:
        after: 2 if fast else 9
        internal: {emit: beat}
        external: {set: {fast: not fast}}
  endless:
    inputs:  {ask: u3}
    outputs: {left: u64}
    states:
      waiting:
        after: 0xFFFF_FFFF_FFFF_FFFF
        internal: {to: waiting}
        external: {emit: {left: remaining}}
  time:
    inputs:  {ask: u3}
    outputs: {long: bool, low: u2, capped: u3, a: event, b: event, c: event, left: u64}
    instances: {watch: stopwatch, a1: each_tick, b1: at_once, c1: two_speeds, far: endless}
    couplings:
      - ask -> watch.ask, c1.ask, far.ask
      - watch.long -> long
      - watch.low -> low
      - watch.capped -> capped
      - a1.beat -> a
      - b1.beat -> b
      - c1.beat -> c
      - far.left -> left
scenarios:
  long_waits:
    until: 120
    inputs: {3: {ask: 5}, 8: {ask: 7}, 16: {ask: 7}, 33: {ask: 1}, 64: {ask: 7}, 70: {ask: 0}, 72: {ask: 2}, 73: {ask: 2}}
