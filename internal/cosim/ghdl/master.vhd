  -- The bus master. Each line of standard input is "KIND PAUSE A B C ADDRESS WORD". After PAUSE cycles:
  --   R reads, and is ready for the answer after C cycles;
  --   W writes, with the address after A cycles, the word after B, and is ready for the answer after C;
  --   I waits for the interrupt, for A cycles at most, and answers with the line as its word;
  --   Q lets the run end.
  -- The reply is "= ANSWERED ENDED FAILED WORD". Counted from 1 after the pause, these are the cycle
  -- in which the slave first had its answer, and the last of the command.
  master : process
    constant settling                      : positive := {{.Settling}};
    variable text                          : line;
    variable kind                          : character;
    variable pause, a, b, c, waited        : natural;
    variable answered                      : integer;
    variable phase                         : natural := 0; -- the cycle of its tick that comes next
    variable calm                          : natural := 0; -- the cycles since the last transfer, up to settling
    variable address                       : bit_vector(31 downto 0);
    variable word                          : std_logic_vector(31 downto 0);
    variable failed                        : std_logic;
    variable sent_address, sent_word, over : boolean;

    -- Lets a cycle pass. If the hardware is idle, that one stands for up to most.
    procedure next_cycle(most : positive) is
    begin
      if calm = settling and idle_start <= phase and phase < idle_end then
        stride <= minimum(minimum(most, {{.LongestWait}}), idle_end - phase);
      end if;
      wait until rising_edge(clk);
      phase := (phase + stride) mod {{.CyclesPerTick}};
      waited := waited + stride;
      calm := minimum(calm + 1, settling);
      stride <= 1;
    end procedure;

    -- What is not valid is driven with its complement, so that taking it shows.
    procedure offer(signal valid : out std_logic; signal lines : out std_logic_vector; value : std_logic_vector; offers : boolean) is
    begin
      valid <= '1' when offers else '0';
      lines <= value when offers else not value;
    end procedure;

    procedure await(valid, ready, refused : std_logic; value : std_logic_vector) is
    begin
      assert answered < 0 or (valid = '1' and refused = failed and value = word)
        report "the slave has changed an answer that was not taken" severity failure;
      if valid = '1' and answered < 0 then
        assert sent_address and sent_word report "the slave has answered too early" severity failure;
        answered := waited;
        failed := refused;
        word := value;
      end if;
      assert waited < 1000 report "the slave does not answer" severity failure;
      over := valid = '1' and ready = '1';
    end procedure;
  begin
    for edge in 1 to {{.ResetEdges}} loop
      wait until rising_edge(clk) and inputs(1) = '{{.InReset}}';
    end loop;
    while not endfile(input) loop
      readline(input, text);
      read(text, kind);
      read(text, pause);
      read(text, a);
      read(text, b);
      read(text, c);
      hread(text, address);
      hread(text, word);
      deallocate(text);
      exit when kind = 'Q';
      waited := 0;
      while waited < pause loop
        next_cycle(pause - waited);
      end loop;
      waited := 0;
      answered := -1;
      failed := '0';
      sent_address := false;
      sent_word := kind = 'R';
      over := kind = 'I';
      if kind = 'I' then
        -- The first and the last cycle are looked at by themselves.
        next_cycle(1);
        while irq = '0' and waited < a loop
          next_cycle(maximum(a - waited - 1, 1));
        end loop;
        answered := waited;
        word := (0 => irq, others => '0');
      end if;
      while not over loop
        calm := 0;
        offer(s_axi_arvalid, s_axi_araddr, to_stdlogicvector(address(s_axi_araddr'range)), kind = 'R' and not sent_address);
        offer(s_axi_awvalid, s_axi_awaddr, to_stdlogicvector(address(s_axi_awaddr'range)), kind = 'W' and not sent_address and waited >= a);
        offer(s_axi_wvalid, s_axi_wdata, word, kind = 'W' and not sent_word and waited >= b);
        s_axi_wstrb <= "1111";
        s_axi_rready <= '1' when kind = 'R' and waited >= c else '0';
        s_axi_bready <= '1' when kind = 'W' and waited >= c else '0';
        next_cycle(1);
        if kind = 'R' then
          await(s_axi_rvalid, s_axi_rready, s_axi_rresp(1), s_axi_rdata);
        else
          await(s_axi_bvalid, s_axi_bready, s_axi_bresp(1), word);
        end if;
        sent_address := sent_address or (s_axi_arvalid and s_axi_arready) = '1' or (s_axi_awvalid and s_axi_awready) = '1';
        sent_word := sent_word or (s_axi_wvalid and s_axi_wready) = '1';
      end loop;
      write(text, "= " & integer'image(answered) & " " & integer'image(waited) & " " & to_string(failed) & " " & to_hstring(word));
      writeline(output, text);
      flush(output);
    end loop;
    lingers <= false;
    loop
      waited := 0;
      next_cycle({{.LongestWait}});
    end loop;
  end process;
