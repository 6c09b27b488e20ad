package cost

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/lazy"
)

// device is an iCE40, or a series of another family, for all of whose parts Yosys gives the same cells.
type device struct {
	name      string
	title     string
	family    *family
	inPackage string // of an iCE40
}

// devices has the default first. An iCE40 has its package with the most pins.
var devices = []device{
	{"hx8k", "iCE40 HX8K", ice40, "ct256"},
	{"hx4k", "iCE40 HX4K", ice40, "tq144"},
	{"hx1k", "iCE40 HX1K", ice40, "tq144"},
	{"lp8k", "iCE40 LP8K", ice40, "cm225"},
	{"lp4k", "iCE40 LP4K", ice40, "cm225"},
	{"lp1k", "iCE40 LP1K", ice40, "cm121"},
	{"up5k", "iCE40 UP5K", ice40, "sg48"},
	{"up3k", "iCE40 UP3K", ice40, "sg48"},
	{"u4k", "iCE40 U4K", ice40, "sg48"},
	{"ecp5", "ECP5", ecp5, ""},
	{"gowin", "Gowin", gowin, ""},
	{"gw2a", "Gowin GW2A", gowin, ""},
	{"gw5a", "Gowin GW5A", gowin, ""},
	{"xc7", "Xilinx 7", xilinx7, ""},
}

// otherNames has the names of families and parts that stand for a device, in lower case and without spaces and dashes.
var otherNames = []struct {
	device  string
	matches func(string) bool
}{
	{"hx8k", matching(`ice40`)},
	{"up5k", matching(`(ice40)?(up|ultraplus)`)},
	{"u4k", matching(`ice5lp4k(sg48\w*)?`)},
	{"ecp5", matching(`(lattice)?ecp5(um)?(5g)?((12|25|45|85)[fk])?|lfe5u(m|m5g)?((12|25|45|85)([fk]\w*)?)?`)},
	{"gowin", matching(`(gowin)?gw1n[\w/]*|littlebee`)},
	{"gw2a", matching(`(gowin)?gw2a[\w/]*`)},
	{"gw5a", matching(`(gowin)?gw5a[\w/]*`)},
	{"xc7", matching(`xilinx7?|(xilinx)?(7series|series7|(artix|kintex|spartan|virtex)7|zynq7(000)?)|x[caq]7([aksz]|v[xh]?)(\d\w*)?`)},
}

func matching(pattern string) func(string) bool {
	compiled := lazy.Regexp("^(?:" + pattern + ")$")
	return func(name string) bool { return compiled().MatchString(name) }
}

// ice40Part matches an ordering code such as iCE40UP5K-SG48I, with its device and its package.
var ice40Part = lazy.Regexp(`^(?:ice40)?((?:hx|lp|up|u)\dk)(?:([a-z]{2,3}\d{2,3})i?(?:tr\w*)?)?$`)

// allFamilies is what "all" stands for.
const allFamilies = "ice40,ecp5,gowin,xc7"

// DeviceNames returns the usual name of each device, with the default first.
func DeviceNames() (names []string) {
	for _, d := range devices {
		names = append(names, d.name)
	}
	return append(names, "all")
}

// CheckDevices returns what is wrong with a value for Options.Device.
func CheckDevices(list string) error {
	_, err := parseDevices(list)
	return err
}

// devices returns the chosen ones, if the package and the pins go with them.
func (o Options) devices() ([]device, error) {
	chosen, err := parseDevices(o.Device)
	if err != nil {
		return nil, err
	}
	first := slices.IndexFunc(chosen, device.isPlaced)
	switch {
	case o.Pins != "" && (len(chosen) > 1 || first < 0):
		return nil, diag.New(diag.Usage, diag.Span{}, "--pcf goes only with one --device, an iCE40").Help("leave out --pcf, or name only the board's iCE40")
	case o.Package == "":
	case first < 0 || slices.ContainsFunc(chosen[first+1:], device.isPlaced):
		return nil, diag.New(diag.Usage, diag.Span{}, "--package needs exactly one iCE40 in --device").
			Help("leave it out; to give several iCE40s their packages, write --device hx1k-vq100,up5k-sg48")
	default:
		chosen[first].inPackage = o.Package
	}
	return chosen, nil
}

// parseDevices reads the names of families or parts, with commas between them. It leaves out repeats.
func parseDevices(list string) (chosen []device, err error) {
	for word := range strings.SplitSeq(list, ",") {
		var more []device
		if strings.EqualFold(strings.TrimSpace(word), "all") {
			more, err = parseDevices(allFamilies)
		} else {
			more = make([]device, 1)
			more[0], err = parseDevice(word)
		}
		if err != nil {
			return nil, err
		}
		for _, d := range more {
			if !slices.Contains(chosen, d) {
				chosen = append(chosen, d)
			}
		}
	}
	return chosen, nil
}

func parseDevice(word string) (device, error) {
	name, inPackage := strings.NewReplacer(" ", "", "-", "", "_", "").Replace(strings.ToLower(word)), ""
	if m := ice40Part().FindStringSubmatch(name); m != nil {
		name, inPackage = m[1], m[2]
	}
	for _, other := range otherNames {
		if other.matches(name) {
			name = other.device
		}
	}
	if at := slices.IndexFunc(devices, func(d device) bool { return d.name == name }); at >= 0 {
		d := devices[at]
		d.inPackage = cmp.Or(inPackage, d.inPackage)
		return d, nil
	}
	if near := diag.Closest(name, append(DeviceNames(), "ice40", "xilinx")); near != "" {
		return device{}, fmt.Errorf("did you mean %s?", near)
	}
	return device{}, fmt.Errorf("choose among %s, or name a part of theirs, such as LFE5U-25F or xc7a35t", strings.Join(DeviceNames(), ", "))
}

// isPlaced reports whether the design is placed and routed on the device, and not only synthesized for it.
func (d device) isPlaced() bool { return d.family == ice40 }

// dspBlocks returns how many an iCE40 has.
func (d device) dspBlocks() int { return map[string]int{"up5k": 8, "up3k": 4, "u4k": 4}[d.name] }
