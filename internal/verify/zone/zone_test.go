package zone_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"syndevs/internal/verify/zone"
)

const longest = 5

// points is a set of deadlines, written out. Number 0 of each is the present.
type points map[string][]int64

func (p points) add(point []int64) { p[fmt.Sprint(point)] = slices.Clone(point) }

func pointsOf(z zone.Zone) points {
	all, size := points{}, z.Timers()+1
	var extend func(point []int64)
	extend = func(point []int64) {
		last := len(point) - 1
		for i := range point {
			if point[i]-point[last] > z.Bounds()[i*size+last] || point[last]-point[i] > z.Bounds()[last*size+i] {
				return
			}
		}
		for deadline := int64(-1); deadline <= longest+1 && len(point) < size; deadline++ {
			extend(append(point, deadline))
		}
		if len(point) == size {
			all.add(point)
		}
	}
	extend([]int64{0})
	return all
}

func follow(from points, origins []zone.Origin) points {
	all := points{}
	for _, old := range from {
		for wait := int64(1); wait <= longest; wait++ {
			point := []int64{0}
			for _, origin := range origins {
				point = append(point, old[origin.Old]+origin.Length-wait)
			}
			if slices.Min(point) == 0 {
				all.add(point)
			}
		}
	}
	return all
}

// checkBackward takes a goal within z, which follows from a zone with some points.
func checkBackward(t *testing.T, before zone.Zone, from points, origins []zone.Origin, z, goal zone.Zone) {
	inGoal, rest := pointsOf(goal), points{}
	pieces, meet := z.Without(nil, goal)
	require.True(t, meet)
	count := len(inGoal)
	for _, piece := range pieces {
		inside := pointsOf(piece)
		maps.Copy(rest, inside)
		count += len(inside)
		_, meet = piece.Without(nil, goal)
		require.False(t, meet)
	}
	maps.Copy(rest, inGoal)
	require.Equal(t, pointsOf(z), rest)
	require.Len(t, rest, count, "the pieces overlap")
	if before.Bounds() == nil {
		return
	}
	leading := maps.Clone(from)
	maps.DeleteFunc(leading, func(name string, point []int64) bool {
		return !slices.ContainsFunc(slices.Collect(maps.Keys(follow(points{name: point}, origins))), func(next string) bool { return inGoal[next] != nil })
	})
	part, leads := before.Before(goal, origins)
	require.True(t, leads)
	require.Equal(t, leading, pointsOf(part))
}

func TestZonesHoldExactlyTheirPoints(t *testing.T) {
	dice := rand.New(rand.NewPCG(1, 2))
	var part zone.Zone
	expired, want := []bool{false}, points{"[0]": {0}}
	for range 400 {
		var origins []zone.Origin
		for timer := 1; timer < len(expired); timer++ {
			if !expired[timer] && dice.IntN(5) > 0 {
				origins = append(origins, zone.Origin{Old: timer})
			}
		}
		for len(origins) < 1+dice.IntN(4) {
			origins = slices.Insert(origins, dice.IntN(len(origins)+1), zone.Origin{Length: 1 + dice.Int64N(longest)})
		}
		var z zone.Zone
		z.Follow(part, origins)
		require.Equal(t, follow(want, origins), pointsOf(z))

		before, from := part, want
		union, parts := points{}, 0
		z.Split(func(visited zone.Zone, now []bool) bool {
			inside := pointsOf(visited)
			require.NotEmpty(t, inside)
			require.True(t, z.Covers(visited))
			require.Equal(t, len(inside) == len(pointsOf(z)), visited.Covers(z))
			for _, point := range inside {
				for timer := 1; timer < len(point); timer++ {
					require.Equal(t, now[timer], point[timer] == 0)
				}
			}
			checkBackward(t, before, from, origins, z, visited)
			parts++
			if dice.IntN(parts) == 0 {
				part, expired, want = visited.Clone(), slices.Clone(now), inside
			}
			maps.Copy(union, inside)
			return true
		})
		require.Equal(t, pointsOf(z), union)
	}
}
