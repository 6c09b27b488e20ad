tick: 1 us

components:
  pwm:
    description: Is high for the first `duty` of the `steps` parts of each period.
    params: {period: 1 ms, steps: 100, initial: 0}
    inputs:
      duty: {type: 0..steps, description: Holds from the next period on.}
    outputs:
      level:   {type: bool, pin: true, description: The modulated signal.}
      started: {type: event, description: A period has begun.}
    vars:
      high_time: {type: 0..period, init: initial * period / steps, description: That of the next period.}
      rest_time: {type: 1..period, description: What the pulse leaves of this period.}
    external:
      # The first form needs no divider.
      on: duty
      set: {high_time: duty * (period / steps) if period % steps == 0 else duty * period / steps}
    states:
      reset:
        after: 0
        internal: &start_period
          - when: high_time > 0 and high_time < period
            emit: {level: true, started}
            set: {rest_time: period - high_time}
            to: pulse
          - {emit: {level: high_time > 0, started}, set: {rest_time: period}, to: rest}
      pulse:
        after: high_time
        internal: {emit: {level: false}, to: rest}
      rest:
        description: What follows the pulse, or the whole of a period that has no edge.
        after: rest_time
        internal: *start_period

scenarios:
  from_off_to_on:
    description: A duty that comes as a period starts is for the one after.
    until: 4 ms
    inputs:
      0.5 ms: {duty: 25}
      1.1 ms: {duty: 99}
      2 ms:   {duty: 100}
      3.5 ms: {duty: 0}
    expect:
      0 ms:    {level: false, started}
      1 ms:    {level: true, started}
      1.25 ms: {level: false}
      2 ms:    {level: true, started}
      2.99 ms: {level: false}
      3 ms:    {level: true, started}
      4 ms:    {level: false, started}

  uneven_steps:
    description: The high time is rounded down to whole ticks.
    params: {period: 10 us, steps: 3, initial: 1}
    until: 19 us
    inputs: {1 us: {duty: 2}}
    expect:
      0 us:  {level: true, started}
      3 us:  {level: false}
      10 us: {level: true, started}
      16 us: {level: false}
