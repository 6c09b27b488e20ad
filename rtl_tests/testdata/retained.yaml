description: Variables that a reset leaves alone, in block RAM and in registers, beside one that it clears.
tick: 1 us
components:
  retained:
    inputs:  {put: u5, get: u5}
    outputs: {found: "u8[6]"}
    vars:
      counts:  {type: u40, size: 32, init: "[3 * k + 251 * (k << 26) for k in 0..31]", reset: false}
      marks:   {type: u40, size: 32, init: 251 * 0x11000000 + 7, reset: false}
      few:     {type: u8, size: 6, init: [1, 2, 3, 4, 5, 6], reset: false}
      last:    {type: {at: u5, seen: bool}, init: {at: 9, seen: false}, reset: false}
      cleared: {type: u8, size: 32, init: "[100 + k for k in 0..31]"}
    states:
      # Only a second run finds anything but the first values here.
      fresh:
        external: &rules
          - on: put
            set:
              counts[put]: counts[put] + 1
              marks[put]: 40
              few[put % 6]: 50
              last: {at: put, seen: true}
              cleared[put]: 60
            to: used
          - on: get
            emit: {found: "[counts[get] % 251, marks[last.at] % 251, few[get % 6], last.at, u8(last.seen), cleared[get]]"}
      used:
        external: *rules
    allow: simultaneous-inputs

scenarios:
  from_power_up:
    until: 5
    inputs:
      0: {get: 4}
      1: {put: 4}
      2: {get: 4}
      3: {get: 31}
    expect:
      0: {found: [12, 7, 5, 9, 0, 104]}
      2: {found: [13, 40, 50, 4, 1, 60]}
      3: {found: [93, 40, 2, 4, 1, 131]}
