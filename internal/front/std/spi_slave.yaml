tick: 12 MHz

components:
  spi_slave:
    description: Exchanges words with an SPI master, the highest bit first.
    params: {width: 8, mode: 0}
    inputs:
      sclk: {type: bool, pin: true, init: at_rest, description: The clock. Each of its levels must last four ticks.}
      mosi: {type: bool, pin: true, description: Data from the master.}
      cs_n: {type: bool, pin: true, init: true, description: "Chip select, active low."}
      send: {type: u(width), description: The word for the master. It goes out again and again until another comes.}
    outputs:
      miso:     {type: bool, pin: true, description: Data to the master.}
      selected: {type: bool, pin: true, description: "Follows cs_n, inverted. It is the enable for a pad on miso."}
      received: {type: u(width), description: The master's word.}
      taken:    {type: event, description: "The master has sampled the first bit of the latest `send`, so the next may come."}
      aborted:  {type: event, description: "cs_n rose inside a word, whose bits are dropped."}
    vars:
      clock:       {type: bool, init: at_rest, description: sclk as last seen.}
      is_selected: {type: bool, description: "cs_n as last seen, inverted."}
      word:        {type: u(width), description: The latest `send`.}
      shift:       {type: u(width), description: Bits leave at the top and enter at the bottom.}
      index:       {type: 0..last, description: How many bits of the word have been sampled.}
      is_untaken:  {type: bool, description: "`word` has had no `taken`."}
      is_loaded:   {type: bool, description: "It is untaken, and in `shift`."}
    let:
      last: width - 1
      at_rest: mode >= 2
      at_sampling: mode == 0 or mode == 3
      # An edge that comes together with the rise of cs_n still counts, but not one with its fall.
      samples: is_selected and level(sclk) == at_sampling and clock != at_sampling
      shifts: not is_selected or level(sclk) != at_sampling and clock == at_sampling
      loads: not is_selected or shifts and index == 0
      shifted: shift << 1 | u1(level(mosi))
      next_index: index if not samples else index + 1 if index != last else 0
    invariants:
      - mode >= 0 and mode <= 3
    states:
      ready:
        external:
          - {when: shifts and not level(cs_n), emit: {miso: "word[last] if loads else shift[last]"}, continue: true}
          - {on: sclk, when: samples and is_loaded, emit: taken, set: {is_untaken: false, is_loaded: false}, continue: true}
          - {on: sclk, when: samples and index == last, emit: {received: shifted}, continue: true}
          - {on: cs_n, when: cs_n and next_index != 0, emit: aborted, continue: true}
          - {on: cs_n, when: cs_n == is_selected, emit: {selected: not is_selected}, continue: true}
          - set:
              clock: level(sclk)
              is_selected: not level(cs_n)
              word: send if present(send) else word
              shift: word if loads else shifted if samples else shift
              index: 0 if level(cs_n) else next_index
              is_untaken: present(send) or is_untaken
              is_loaded: not present(send) and (is_untaken if loads else is_loaded)

scenarios:
  two_words:
    description: The second word to send comes while the first goes out.
    params: {width: 2}
    until: 50
    inputs:
      0:  {send: 0b10}
      4:  {cs_n: false, mosi: true}
      8:  {sclk: true}
      10: {send: 0b01}
      12: {sclk: false}
      16: {sclk: true}
      20: {sclk: false, mosi: false}
      24: {sclk: true}
      28: {sclk: false, mosi: true}
      32: {sclk: true}
      36: {sclk: false}
      40: {cs_n: true}
    expect:
      4:  {selected: true, miso: true}
      8:  taken
      12: {miso: false}
      16: {received: 0b11}
      20: {miso: false}
      24: taken
      28: {miso: true}
      32: {received: 0b01}
      36: {miso: false}
      40: {selected: false}

  cut_short_in_mode_3:
    description: The first edges are for another slave. The word after the cut starts afresh, and ends together with cs_n.
    params: {width: 2, mode: 3}
    until: 60
    inputs:
      0:  {send: 0b10, sclk: false}
      4:  {sclk: true}
      8:  {cs_n: false}
      12: {sclk: false, mosi: true}
      16: {sclk: true}
      20: {cs_n: true}
      30: {cs_n: false}
      34: {sclk: false, mosi: false}
      38: {sclk: true}
      42: {sclk: false, mosi: true}
      46: {sclk: true, cs_n: true}
    expect:
      8:  {selected: true, miso: true}
      12: {miso: true}
      16: taken
      20: {aborted, selected: false}
      30: {selected: true, miso: true}
      34: {miso: true}
      42: {miso: false}
      46: {received: 0b01, selected: false}

  too_late_for_this_word:
    description: The first bit of the old word is out already, so the new one waits for the next.
    params: {width: 1, mode: 2}
    until: 30
    inputs:
      4:  {cs_n: false}
      6:  {send: 1}
      8:  {sclk: false}
      12: {sclk: true}
      16: {sclk: false}
    expect:
      4:  {selected: true, miso: false}
      8:  {received: 0}
      12: {miso: true}
      16: {received: 0, taken}
