package timing

import "syndevs/internal/ir"

func (c *Counter) Spacing(net ir.NetID) int64 { return c.spacing(net, spacingDepth) }
