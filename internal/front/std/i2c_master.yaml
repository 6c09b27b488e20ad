tick: 12 MHz

components:
  i2c_master:
    description: The only master of an I2C bus. It takes one command at a time, and waits for a slave that stretches the clock.
    params: {frequency: 100_000}
    inputs:
      start: {type: event, description: "Sends a start condition, or a repeated one."}
      write: {type: u8, description: "Sends a byte. The first after `start` is the address, and 1 in bit 0 to read."}
      read:  {type: bool, description: "Takes a byte, and acknowledges it if true. Give false for the last one."}
      stop:  {type: event, description: Sends a stop condition.}
      scl:   {type: bool, pin: true, init: true, description: The level of the clock wire.}
      sda:   {type: bool, pin: true, init: true, description: The level of the data wire.}
    outputs:
      scl_out:  {type: bool, pin: true, init: true, description: False pulls the clock wire low.}
      sda_out:  {type: bool, pin: true, init: true, description: False pulls the data wire low.}
      acked:    {type: bool, description: Whether a slave has acknowledged a `write`. False if the data wire is stuck low.}
      received: {type: u8, description: The byte of a `read`.}
      done:     {type: event, description: A command is over. The next may come in this very tick.}
      dropped:  {type: event, description: "A command came during or with another, or before `start`, and is ignored."}
    vars:
      shift:   {type: u9, description: A byte and its acknowledge. Bits leave at the top and enter at the bottom.}
      left:    {type: 0..8, description: How many bits follow this one.}
      framing: {type: bool, description: "The clock pulse is that of a start or a stop, so the data wire flips in it."}
      reading: bool
      clashed: {type: bool, description: A 1 of this byte has read as 0.}
    let:
      # The clock is low for 52 % of a period, since at 400 kHz a half would be too short.
      half_low: (26 * 1 s + 100 * frequency - 1) / (100 * frequency)
      high: (48 * 1 s + 100 * frequency - 1) / (100 * frequency)
      commands: u1(present(start)) + u1(present(write)) + u1(present(read)) + u1(present(stop))
    external: {when: commands > 0, emit: dropped}
    states:
      idle:
        description: Both wires are released.
        external:
          - {when: commands > 1, emit: dropped}
          - {on: start, when: level(scl), set: {shift: 0x100, framing: true}, to: clock_high}
          - {on: start, set: {shift: 0x100, framing: true}, to: stretched}
      between:
        description: Holds the clock low until the next command.
        external:
          - {when: commands > 1, emit: dropped}
          - {on: start, set: {shift: 0x100, framing: true}, to: data_hold}
          - {on: stop, set: {shift: 0, framing: true}, to: data_hold}
          - {on: write, set: {shift: write << 1 | 1, left: 8, framing: false, reading: false, clashed: false}, to: data_hold}
          - {on: read, set: {shift: 0x1FE | u1(not read), left: 8, framing: false, reading: true}, to: data_hold}
      data_hold:
        after: half_low
        internal: {emit: {sda_out: "shift[8]"}, to: data_setup}
      data_setup:
        description: Lasts until the clock reads low, so that its old level is not taken for the next pulse.
        after: half_low
        internal:
          - when: level(scl)
          - {emit: {scl_out: true}, to: stretched}
      stretched:
        description: The clock is released, and has not risen yet.
        external:
          - {when: level(scl) and commands > 0, emit: dropped, to: clock_high}
          - {when: level(scl), to: clock_high}
      clock_high:
        description: If the clock falls by itself, its rise was a spike, and the pulse is yet to come.
        after: high
        internal:
          - {when: "framing and shift[8]", emit: {sda_out: false}, to: starting}
          - {when: framing, emit: {sda_out: true}, to: stopping}
          - when: left > 0
            emit: {scl_out: false}
            set: {shift: shift << 1 | u1(level(sda)), left: left - 1, clashed: "clashed or shift[8] and not level(sda)"}
            to: data_hold
          - {when: reading, emit: {scl_out: false, received: shift, done}, to: between}
          - {emit: {scl_out: false, acked: not (level(sda) or clashed), done}, to: between}
        external:
          - {when: not level(scl) and commands > 0, emit: dropped, to: stretched}
          - {when: not level(scl), to: stretched}
      starting:
        after: high
        internal: {emit: {scl_out: false, done}, to: between}
      stopping:
        description: Leaves the bus free for a while, however soon a start follows `done`.
        after: 2 * half_low
        internal: {emit: done, to: idle}

# The inputs scl and sda are what open-drain pads would read.
scenarios:
  read_with_stretching:
    description: A slave acknowledges its address, holds the clock low, and sends 0xF0.
    params: {frequency: 1_000_000}
    until: 370
    inputs:
      0: {start}
      9: {sda: false}
      12: {write: 0xE1}
      15: {scl: false}
      19: {sda: true}
      23: {scl: true}
      32: {scl: false}
      40: {scl: true}
      49: {scl: false}
      57: {scl: true}
      66: {scl: false}
      70: {sda: false}
      74: {scl: true}
      83: {scl: false}
      91: {scl: true}
      100: {scl: false}
      108: {scl: true}
      117: {scl: false}
      125: {scl: true}
      134: {scl: false}
      138: {sda: true}
      142: {scl: true}
      151: {scl: false}
      155: {sda: false}
      159: {scl: true}
      165: {read: false}
      168: {scl: false}
      172: {sda: true}
      198: {scl: true}
      207: {scl: false}
      215: {scl: true}
      224: {scl: false}
      232: {scl: true}
      241: {scl: false}
      249: {scl: true}
      258: {scl: false}
      262: {sda: false}
      266: {scl: true}
      275: {scl: false}
      283: {scl: true}
      292: {scl: false}
      300: {scl: true}
      309: {scl: false}
      317: {scl: true}
      326: {scl: false}
      330: {sda: true}
      334: {scl: true}
      340: {stop}
      343: {scl: false}
      347: {sda: false}
      351: {scl: true}
      360: {sda: true}
    expect:
      6: {sda_out: false}
      12: {scl_out: false, done}
      16: {sda_out: true}
      20: {scl_out: true}
      29: {scl_out: false}
      33: {sda_out: true}
      37: {scl_out: true}
      46: {scl_out: false}
      50: {sda_out: true}
      54: {scl_out: true}
      63: {scl_out: false}
      67: {sda_out: false}
      71: {scl_out: true}
      80: {scl_out: false}
      84: {sda_out: false}
      88: {scl_out: true}
      97: {scl_out: false}
      101: {sda_out: false}
      105: {scl_out: true}
      114: {scl_out: false}
      118: {sda_out: false}
      122: {scl_out: true}
      131: {scl_out: false}
      135: {sda_out: true}
      139: {scl_out: true}
      148: {scl_out: false}
      152: {sda_out: true}
      156: {scl_out: true}
      165: {scl_out: false, acked: true, done}
      169: {sda_out: true}
      173: {scl_out: true}
      204: {scl_out: false}
      208: {sda_out: true}
      212: {scl_out: true}
      221: {scl_out: false}
      225: {sda_out: true}
      229: {scl_out: true}
      238: {scl_out: false}
      242: {sda_out: true}
      246: {scl_out: true}
      255: {scl_out: false}
      259: {sda_out: true}
      263: {scl_out: true}
      272: {scl_out: false}
      276: {sda_out: true}
      280: {scl_out: true}
      289: {scl_out: false}
      293: {sda_out: true}
      297: {scl_out: true}
      306: {scl_out: false}
      310: {sda_out: true}
      314: {scl_out: true}
      323: {scl_out: false}
      327: {sda_out: true}
      331: {scl_out: true}
      340: {scl_out: false, received: 0xF0, done}
      344: {sda_out: false}
      348: {scl_out: true}
      357: {sda_out: true}
      365: {done}

  repeated_start:
    description: A write during a start is dropped.
    params: {frequency: 1_000_000}
    until: 65
    inputs:
      0: {start}
      2: {write: 0xFF}
      9: {sda: false}
      12: {start}
      15: {scl: false}
      19: {sda: true}
      23: {scl: true}
      32: {sda: false}
      35: {stop}
      38: {scl: false}
      46: {scl: true}
      55: {sda: true}
    expect:
      2: {dropped}
      6: {sda_out: false}
      12: {scl_out: false, done}
      16: {sda_out: true}
      20: {scl_out: true}
      29: {sda_out: false}
      35: {scl_out: false, done}
      39: {sda_out: false}
      43: {scl_out: true}
      52: {sda_out: true}
      60: {done}
