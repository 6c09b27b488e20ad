tick: 1 us

components:
  wishbone_port:
    description: A slave of a Wishbone bus, for classic cycles. It turns each transfer into an event, which the model answers.
    params: {width: 32, address_width: 4, max_wait: 0}
    inputs:
      cyc:     {type: bool, pin: true, sync: 0, hdl_name: cyc_i, description: A bus cycle is under way.}
      stb:     {type: bool, pin: true, sync: 0, hdl_name: stb_i, description: A transfer is for this slave.}
      we:      {type: bool, pin: true, sync: 0, hdl_name: we_i, description: The transfer is a write.}
      adr:     {type: u(address_width), pin: true, sync: 0, hdl_name: adr_i, description: The number of a register.}
      sel:     {type: u(bytes), pin: true, sync: 0, hdl_name: sel_i, description: The bytes to write.}
      dat_in:  {type: u(width), pin: true, sync: 0, hdl_name: dat_i, description: The word to write.}
      answer:  {type: u(width), description: "The register's value for a read, and any value for a write."}
    outputs:
      # These two are no pins, since a pin would stay high for all cycles of a tick.
      ack:     {type: event, hdl_name: {valid: ack_o}, description: The transfer is done.}
      err:     {type: event, hdl_name: {valid: err_o}, description: The model gave no answer.}
      dat_out: {type: u(width), pin: true, hdl_name: dat_o, description: The word that was read.}
      access:
        type: {address: u(address_width), write: bool, data: u(width), mask: u(width)}
        description: Reads a register, or writes those of its bits that the mask has. That of a read is 0.
    let:
      one_tick: 1 + 0 s  # with a unit, it counts the ticks of the importing file
      bytes: width / 8
      is_requested: level(cyc) and level(stb)
      mask: sum((0xFF if level(we) and level(sel)[i] else 0) << 8 * i for i in 0..bytes - 1)
    invariants:
      - width % 8 == 0
    # A timeout then sees the bus as it is in its own tick.
    confluent: external-only
    states:
      idle:
        external:
          - {on: stb, to: looking}
          - {on: cyc, to: looking, allow: simultaneous-inputs}
      looking:
        after: 0
        confluent: internal-first
        internal:
          - {when: not is_requested, to: idle}
          - {emit: {access: {address: level(adr), write: level(we), data: level(dat_in), mask: mask}}, to: waiting}
      waiting:
        after: max_wait + one_tick
        external:
          - {when: max_wait > 0 and not is_requested, to: abandoned}
          - {on: answer, emit: {dat_out: answer}, to: answered}
        internal:
          - {when: is_requested, emit: err, to: ending}
          - {to: ending}
      answered:
        after: one_tick
        internal:
          - {when: is_requested, emit: ack, to: ending}
          - {to: ending}
      ending:
        description: The next transfer may follow with no change on any wire.
        after: one_tick
        internal: {to: looking}
      abandoned:
        description: The master has given up. A late answer must not count for its next transfer.
        after: max_wait + one_tick
        internal: {to: looking}

scenarios:
  block_of_three:
    description: A write to the low byte, and two reads with no change on the bus between them.
    params: {width: 16, max_wait: 1}
    until: 14
    inputs:
      1:  {cyc: true, stb: true, we: true, adr: 3, sel: 0b01, dat_in: 0x1234}
      2:  {answer: 0}
      4:  {we: false}
      5:  {answer: 7}
      8:  {answer: 8}
      10: {cyc: false, stb: false}
    expect:
      1: {access: {address: 3, write: true, data: 0x1234, mask: 0x00FF}}
      2: {dat_out: 0}
      3: ack
      4: {access: {address: 3, write: false, data: 0x1234, mask: 0}}
      5: {dat_out: 7}
      6: ack
      7: {access: {address: 3, write: false, data: 0x1234, mask: 0}}
      8: {dat_out: 8}
      9: ack

  no_answer:
    description: stb means nothing without cyc. The master gives up the second transfer, which then has no end.
    until: 10
    inputs:
      0: {stb: true}
      2: {cyc: true}
      5: {cyc: false}
    expect:
      2: {access: {address: 0, write: false, data: 0, mask: 0}}
      3: err
      4: {access: {address: 0, write: false, data: 0, mask: 0}}

  late_answer:
    description: The answer to a transfer that was given up does not end the next one.
    params: {max_wait: 3}
    until: 12
    inputs:
      0: {cyc: true, stb: true}
      1: {cyc: false}
      2: {cyc: true, adr: 1}
      3: {answer: 7}
      8: {answer: 8}
      10: {cyc: false}
    expect:
      0: {access: {address: 0, write: false, data: 0, mask: 0}}
      5: {access: {address: 1, write: false, data: 0, mask: 0}}
      8: {dat_out: 8}
      9: ack
