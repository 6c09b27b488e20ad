tick: 1 ms

components:
  watchdog:
    description: Barks once when no kick has come for `timeout`. A kick on the very last tick is in time.
    params: {timeout: 1 s}
    inputs:
      kick: {type: event, description: A sign of life. It also ends the silence after a bark.}
    outputs:
      bark: {type: event, description: The kicks have stopped.}
    confluent: external-only
    external: {on: kick, to: watching}
    states:
      watching:
        after: timeout
        internal: {emit: bark, to: expired}
      expired:

scenarios:
  kicked_just_in_time:
    until: 5 s
    inputs: {1 s: kick, 1.5 s: kick, 3 s: kick}
    expect: {2.5 s: bark, 4 s: bark}
