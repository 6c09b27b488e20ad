package circuit

import (
	"syndevs/internal/hw/reset"
	"syndevs/internal/hw/rtl"
)

// slave returns the module that turns transfers on the bus into one write or read of a register.
func (b *builder) slave(resets reset.Lines) *part {
	p := b.newPart("axi_slave", "The bus interface of the bridge to software.", resets)
	p.Description = "An AXI4-Lite slave for whole words. It answers SLVERR to an access that no register takes, " +
		"and to a write with only some of its strobes."
	bus := b.declareBus(p)
	axi := func(name string) *rtl.Expr { return bus["s_axi_"+name] }
	b.takeWrites(p, axi)
	takeReads(p, axi)
	return b.done(p)
}

// response is SLVERR or OKAY.
func response(failed *rtl.Expr) *rtl.Expr { return rtl.Concat(failed, rtl.False).As(rtl.KindVector) }

func (b *builder) takeWrites(p *part, axi func(string) *rtl.Expr) {
	hasAddress, index := p.Register("has_address", rtl.Bit), p.Register("index", b.index())
	hasWord, kept := p.Register("has_word", rtl.Bit), p.Register("word", word)
	allStrobes, anyStrobe := p.Register("all_strobes", rtl.Bit), p.Register("any_strobe", rtl.Bit)
	ends, failed := p.Register("write_ends", rtl.Bit), p.Register("write_failed", rtl.Bit)

	inReset := p.resets.Active()
	p.Add(
		axi("awready").Set(hasAddress.Or(inReset).Not()),
		axi("wready").Set(hasWord.Or(inReset).Not()),
		axi("bvalid").Set(ends.And(inReset.Not())),
		axi("bresp").Set(response(failed)),
		rtl.Blank())

	isDue := p.Let("write_is_due", hasAddress.And(hasWord, ends.Not()))
	p.drive("writes", isDue.And(allStrobes))
	p.drive("write_index", index)
	p.drive("write_word", kept)
	canWrite, strobes := p.Input("can_write", rtl.Bit), axi("wstrb")

	p.store("take_write", rtl.Do(
		rtl.Note("The address and the word are each kept until the other has come."),
		rtl.When(hasAddress.Not(),
			hasAddress.Set(axi("awvalid")),
			index.Set(indexIn(axi("awaddr")))),
		rtl.When(hasWord.Not(),
			hasWord.Set(axi("wvalid")),
			kept.Set(axi("wdata")),
			allStrobes.Set(strobes.Eq(rtl.Ones(strobes.Type))),
			anyStrobe.Set(strobes.IsNot(0))),
		rtl.Chain(
			rtl.Case(isDue,
				hasAddress.SetInt(0),
				hasWord.SetInt(0),
				ends.SetInt(1),
				failed.Set(canWrite.Not().Or(anyStrobe.And(allStrobes.Not())))),
			rtl.Case(axi("bready"), ends.SetInt(0))),
	), hasAddress, hasWord, ends)
}

func takeReads(p *part, axi func(string) *rtl.Expr) {
	found, canRead := p.Input("read_word", word), p.Input("can_read", rtl.Bit)
	answer, ends, failed := p.Register("answer", word), p.Register("read_ends", rtl.Bit), p.Register("read_failed", rtl.Bit)

	inReset := p.resets.Active()
	p.Add(
		axi("arready").Set(ends.Or(inReset).Not()),
		axi("rvalid").Set(ends.And(inReset.Not())),
		axi("rdata").Set(answer),
		axi("rresp").Set(response(failed)))

	p.store("take_read", rtl.Chain(
		rtl.Case(ends.Not(),
			ends.Set(axi("arvalid")),
			answer.Set(found),
			failed.Set(canRead.Not())),
		rtl.Case(axi("rready"), ends.SetInt(0)),
	), ends)
}
