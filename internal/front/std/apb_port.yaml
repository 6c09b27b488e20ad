tick: 1 us

components:
  apb_port:
    description: A completer of an APB bus. It turns each transfer into an event, which the model answers.
    params: {width: 32, address_width: 4, max_wait: 0, strobes: true}
    inputs:
      psel:    {type: bool, pin: true, sync: 0, description: A transfer is for this completer.}
      penable: {type: bool, pin: true, sync: 0, description: The transfer is past its setup.}
      pwrite:  {type: bool, pin: true, sync: 0, description: The transfer is a write.}
      paddr:   {type: u(address_width + offset_bits), pin: true, sync: 0, description: The address of a byte.}
      pstrb:   {type: u(bytes), pin: true, sync: 0, description: The bytes to write.}
      pwdata:  {type: u(width), pin: true, sync: 0, description: The word to write.}
      answer:  {type: u(width), description: "The register's value for a read, and any value for a write."}
    outputs:
      # These two are no pins, since a pin would stay high for all cycles of a tick.
      pready:  {type: event, hdl_name: {valid: pready}, description: The transfer is over.}
      pslverr: {type: event, hdl_name: {valid: pslverr}, description: The model gave no answer.}
      prdata:  {type: u(width), pin: true, description: The word that was read.}
      access:
        type: {address: u(address_width), write: bool, data: u(width), mask: u(width)}
        description: Reads a register, or writes those of its bits that the mask has. That of a read is 0.
    let:
      one_tick: 1 + 0 s  # with a unit, it counts the ticks of the importing file
      bytes: width / 8
      offset_bits: clog2(bytes)
      address: level(paddr) >> offset_bits
      mask: sum((0xFF if level(pwrite) and (not strobes or level(pstrb)[i]) else 0) << 8 * i for i in 0..bytes - 1)
      is_access: level(psel) and level(penable)
    invariants:
      - width == 8 << offset_bits
    # A timeout then sees the bus as it is in its own tick.
    confluent: external-only
    states:
      idle:
        external: {on: psel, to: looking}
      looking:
        description: Asks the model during the setup, so that a prompt answer needs no wait state.
        after: 0
        confluent: internal-first
        internal:
          - {when: not level(psel), to: idle}
          - {emit: {access: {address: address, write: level(pwrite), data: level(pwdata), mask: mask}}, to: waiting}
      waiting:
        after: max_wait + one_tick
        external: {on: answer, emit: {prdata: answer}, to: answered}
        internal:
          - {when: is_access, emit: [pready, pslverr], to: ending}
          - {to: ending}
      answered:
        after: one_tick
        internal:
          - {when: is_access, emit: pready, to: ending}
          - {to: ending}
      ending:
        description: psel may stay high for the next transfer.
        after: one_tick
        internal: {to: looking}

scenarios:
  back_to_back:
    description: A write to two bytes and a read, each with one wait state. psel stays high between them.
    params: {max_wait: 1}
    until: 10
    inputs:
      1: {psel: true, pwrite: true, paddr: 0x0C, pstrb: 0b1001, pwdata: 0x12345678}
      2: {penable: true, answer: 0}
      4: {penable: false, pwrite: false, paddr: 0x04, pstrb: 0}
      5: {penable: true, answer: 7}
      7: {psel: false, penable: false}
    expect:
      1: {access: {address: 3, write: true, data: 0x12345678, mask: 0xFF0000FF}}
      2: {prdata: 0}
      3: pready
      4: {access: {address: 1, write: false, data: 0x12345678, mask: 0}}
      5: {prdata: 7}
      6: pready

  no_answer:
    description: APB3 has no strobes. The first transfer is for another completer.
    params: {strobes: false}
    until: 8
    inputs:
      1: {penable: true}
      2: {psel: true, penable: false, pwrite: true, pwdata: 5}
      3: {penable: true}
      4: {psel: false, penable: false}
    expect:
      2: {access: {address: 0, write: true, data: 5, mask: 0xFFFFFFFF}}
      3: [pready, pslverr]
