description: So many sets of parameters that the checker analyses them together.
tick: 1 us
top: family
components:
  adder:
    params:  {gain: 0}
    inputs:  {x: u8}
    outputs: {y: s16}
    states:
      ready:
        external: {emit: {y: x + gain * 3 - 400}}
  family:
    inputs:  {x: u8}
    outputs: {first: s16, last: s16}
    instances:
      unit: {of: adder, for: {i: 0..257}, params: {gain: i}}
    couplings:
      - {from: x, to: ["unit[0].x", "unit[257].x"]}
      - unit[0].y -> first
      - unit[257].y -> last
scenarios:
  one:
    until: 2
    inputs: {1: {x: 7}}
    expect: {1: {first: -393, last: 378}}
