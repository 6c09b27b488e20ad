description: A split with records, timeouts, several microsteps and pins of each kind, for the tests of the bridge's timing.
tick: 1 us
top: supervised
enums:
  gear: [forward, neutral, reverse]
components:
  relay:
    inputs:  {x: 0..200}
    outputs: {y: 0..200}
    vars:    {kept: 0..200}
    states:
      ready:   {external: {set: {kept: x}, to: passing}}
      passing: {after: 0, internal: {emit: {y: kept}, to: ready}}
  judge:
    inputs:  {x: 0..200}
    outputs: {y: u8}
    vars:    {last: u8}
    states:
      ready:
        after: 250
        internal: {emit: {y: last}}
        external: {set: {last: x}}
  stage:
    outputs: {on: bool, torque: s40, gear: gear}
    vars:    {is_on: bool}
    states:
      running:
        after: 1
        internal:
          emit: {on: not is_on, torque: 7, gear: gear.reverse}
          set:  {is_on: not is_on}
  supervised:
    inputs: {x: 0..200}
    outputs:
      y:      u8
      drive:  {type: bool, pin: true}
      lamp:   {type: bool, pin: true}
      torque: {type: s40, pin: true}
      gear:   {type: gear, pin: true}
    instances: {first: relay, second: relay, soft: {of: judge, target: software}, power: stage}
    couplings:
      - x -> first.x
      - first.y -> second.x
      - second.y -> soft.x
      - {from: soft.y, to: y, delay: 100, depth: 2}
      - power.on -> drive, lamp
      - power.torque -> torque
      - power.gear -> gear
