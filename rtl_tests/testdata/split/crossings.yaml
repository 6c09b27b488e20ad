description: >-
  All that can cross: several events in a tick, events at one instant on two
  couplings, wide and negative values, enums, timers in software, and a way
  that leads through an instance of the other side.
tick: 1 us
top: crossings
enums:
  mood: [calm, keen, wild]
components:
  burst:
    inputs:  {count: u2}
    outputs: {wide: s64, mood: mood, done: event}
    vars:    {left: u2, seed: {type: s64, init: -0x1234_5678_9ABC}}
    states:
      idle:
        external: {on: count, set: {left: count}, to: third}
      third:
        after: 0
        internal:
          - {when: left == 3, emit: {wide: seed, mood: mood.wild}, set: {seed: seed * 77}, to: second}
          - to: second
      second:
        after: 0
        internal:
          - {when: left >= 2, emit: {wide: -seed}, to: first}
          - to: first
      first:
        after: 0
        internal: {emit: {wide: seed >> 40, mood: mood.keen, done}, to: idle}
  tally:
    inputs:  {wide: s64, mood: mood, done: event, nudge: s5}
    outputs: {sum: s40, beat: bool}
    vars:    {total: s40, odd: bool}
    states:
      counting:
        after: 700
        internal: {emit: {beat: odd}, set: {odd: not odd}}
        external:
          - on: done
            emit: {sum: total + wide + u1(mood == mood.keen) + elapsed}
          - set: {total: total * 3 + wide + nudge + 5 * u1(mood == mood.wild)}
  office:
    inputs:  {wide: s64, mood: mood, done: event, nudge: s5, passing: u2}
    outputs: {sum: s40, beat: bool, passed: u3}
    instances: {clerk: tally}
    couplings:
      - wide -> clerk.wide
      - mood -> clerk.mood
      - done -> clerk.done
      - nudge -> clerk.nudge
      - {from: clerk.sum, to: sum, delay: 400, depth: 3}
      - clerk.beat -> beat
      - {from: passing, to: passed, map: value + 1}
  mirror:
    inputs:  {sum: s40}
    outputs: {nudge: s5}
    states:
      ready:
        external: {emit: {nudge: sum}}
  crossings:
    inputs:  {count: u2}
    outputs: {sum: s40, beat: {type: bool, pin: true}, passed: u3, nudge: s5}
    instances: {source: burst, back: office, echo: mirror}
    couplings:
      - count -> source.count, back.passing
      - source.wide -> back.wide
      - source.mood -> back.mood
      - source.done -> back.done
      - back.sum -> sum, echo.sum
      - {from: back.beat, to: beat, delay: 300}
      - back.passed -> passed
      - {from: echo.nudge, to: [back.nudge, nudge], delay: 300, depth: 3}
scenarios:
  bursts:
    until: 3600
    inputs: {0: {count: 3}, 200: {count: 0}, 700: {count: 2}, 1400: {count: 3}, 1405: {count: 1}, 2600: {count: 3}}
