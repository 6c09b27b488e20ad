package bridge

// BusName is what the ports of the slave start with.
const BusName = "s_axi"

// Signal is a port of the AXI4-Lite slave.
type Signal struct {
	Name     string
	Bits     int // 0 for a single wire
	IsOutput bool
}

// Bus returns the slave's ports.
func (m *Map) Bus() []Signal {
	address := m.AddressBits()
	bus := []Signal{
		{"awaddr", address, false}, {"awvalid", 0, false}, {"awready", 0, true},
		{"wdata", wordBits, false}, {"wstrb", wordBits / 8, false}, {"wvalid", 0, false}, {"wready", 0, true},
		{"bresp", 2, true}, {"bvalid", 0, true}, {"bready", 0, false},
		{"araddr", address, false}, {"arvalid", 0, false}, {"arready", 0, true},
		{"rdata", wordBits, true}, {"rresp", 2, true}, {"rvalid", 0, true}, {"rready", 0, false},
	}
	for i := range bus {
		bus[i].Name = BusName + "_" + bus[i].Name
	}
	return bus
}
