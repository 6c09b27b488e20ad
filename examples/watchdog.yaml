syndevs: 1
description: >-
  A watchdog that resets a processor which has stopped kicking it. It shows an
  output pin, a clock faster than the tick, and a confluent policy.
tick: 1 ms
clock: 12 MHz

components:
  watchdog:
    description: Pulls reset_n low for a pulse when no kick has come for the timeout.
    params: {timeout: 500 ms, pulse: 20 ms}
    inputs:
      kick: {type: event, description: The processor's sign of life.}
    outputs:
      reset_n: {type: bool, pin: true, init: true, description: "The processor's reset, active low."}
    states:
      watching:
        after: timeout
        internal: {emit: {reset_n: false}, to: resetting}
        external: {on: kick, to: watching}
        # A kick at the very moment of the timeout is in time. By default the timeout would go first.
        confluent: external-only
      resetting:
        description: A late kick does not shorten the pulse.
        after: pulse
        internal: {emit: {reset_n: true}, to: watching}

scenarios:
  processor_hangs:
    description: The kicks stop, so the reset repeats.
    until: 2 s
    inputs:
      300 ms: kick
      600 ms: kick
    expect:
      1100 ms: {reset_n: false}
      1120 ms: {reset_n: true}
      1620 ms: {reset_n: false}
      1640 ms: {reset_n: true}

  just_in_time:
    until: 1400 ms
    inputs:
      500 ms:  kick
      1000 ms: kick
    expect: {}

  one_tick_late:
    until: 1 s
    inputs:
      501 ms: kick
    expect:
      500 ms: {reset_n: false}
      520 ms: {reset_n: true}
