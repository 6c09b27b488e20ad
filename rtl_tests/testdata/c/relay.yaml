description: What the tests of the C interface drive.
tick: 1 us
top: relay
enums:
  colour: [red, green, blue]
components:
  echo:
    inputs:  {x: u16}
    outputs: {y: u16}
    states:
      ready: {external: {emit: {y: x}}}
  metronome:
    outputs: {beat: event}
    states:
      counting: {after: 1 ms, internal: {emit: beat}}
  divider:
    inputs:  {by: u3}
    outputs: {share: u8}
    states:
      ready:
        external: {emit: {share: 100 / by}}  # line 21
  relay:
    inputs:
      x:     u16
      by:    u3  # line 25
      paint: colour
      level: {type: bool, pin: true, init: true}
    outputs:
      y:       u16
      beat:    event
      share:   u8
      painted: colour
      seen:    {type: bool, pin: true, init: true}
    instances: {echo: echo, metronome: metronome, divider: divider}
    couplings:
      - x -> echo.x
      - echo.y -> y
      - metronome.beat -> beat
      - by -> divider.by
      - divider.share -> share
      - paint -> painted
      - level -> seen
