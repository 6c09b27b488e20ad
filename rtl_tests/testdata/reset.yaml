description: Shows in its first ticks all that a reset must restore, also what has no reset of its own.
tick: 1 us
top: restored
components:
  tally:
    description: Reads block RAM in tick 0, and soon has written every word.
    outputs: {count: u8}
    vars:    {counts: {type: u8, size: 32, init: 5}, at: {type: u5, init: 3}}
    states:
      starting:
        after: 0
        internal: &counting
          emit:
            count: counts[at]
          set:
            counts[at]: counts[at] + 1
            at: at + 7
          to: running
      running: {after: 1, internal: *counting}
  wave:
    description: Reads a ROM in tick 0.
    outputs: {sample: u16}
    vars:
      phase: {type: u7, init: 9}
      table:
        type: u16
        size: 128
        init: [11, 47138, 44582, 57864, 21463, 900, 61696, 7288, 34239, 11507, 4613, 13557, 38339, 13438, 4375, 11150,
               33763, 6693, 60982, 67, 20511, 56793, 43392, 45829, 64104, 32696, 17126, 17394, 33500, 65444, 47705, 45804,
               59741, 23995, 4087, 17, 11785, 39391, 17314, 11075, 20674, 46111, 21865, 13457, 20887, 44155, 17740, 7163,
               12424, 33523, 4939, 57714, 60806, 14215, 48983, 34068, 34991, 51752, 18830, 1746, 500, 15092, 45522, 26269,
               22854, 35277, 63538, 42116, 36532, 46786, 7357, 49287, 41534, 49619, 8021, 47782, 37860, 43776, 9, 37601,
               25510, 29257, 48842, 18744, 4484, 6062, 23478, 56732, 40303, 39712, 54959, 20523, 1925, 64686, 12243, 41159,
               20392, 15463, 26372, 53119, 30183, 23085, 31825, 56403, 31298, 22031, 28602, 51011, 23737, 12301, 16703, 36943,
               7500, 59416, 61649, 14199, 48108, 32334, 32398, 48300, 14519, 62097, 59992, 8204, 37775, 17663, 13389, 24953]
    states:
      starting:
        after: 0
        internal: &playing
          emit:
            sample: table[phase]
          set: {phase: phase + 1}
          to: running
      running: {after: 1, internal: *playing}
  dice:
    outputs: {roll: 1..6}
    vars:    {face: {type: 1..6, init: 2}}
    states:
      rolling:
        after: 3
        internal:
          emit: {roll: face}
          set:
            face: random(1, 6)
  restored:
    outputs: {count: u8, sample: u16, late: u16, roll: {type: 1..6, pin: true, init: 4}}
    instances: {tally: tally, wave: wave, dice: dice}
    couplings:
      - tally.count -> count
      - wave.sample -> sample
      - {from: wave.sample, to: late, delay: 20, depth: 20}
      - dice.roll -> roll
scenarios:
  start: {until: 70}
