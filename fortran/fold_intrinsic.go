package fortran

import (
	"math"
	"math/bits"
	"strings"
)

// kindLimits gives gfortran's kinds with their decimal precision and range.
var (
	integerKinds = []kindLimits{{1, 0, 2}, {2, 0, 4}, {4, 0, 9}, {8, 0, 18}, {16, 0, 38}}
	realKinds    = []kindLimits{{4, 6, 37}, {8, 15, 307}, {10, 18, 4931}, {16, 33, 4931}}
)

type kindLimits struct{ kind, precision, decimalRange int64 }

func (f *folder) selectedKind(kinds []kindLimits, precision, decimalRange Expr) (int64, bool) {
	p, pKnown := f.integer(precision)
	r, rKnown := f.integer(decimalRange)
	for _, k := range kinds {
		if k.precision >= p && k.decimalRange >= r {
			return k.kind, (pKnown || precision == nil) && (rKnown || decimalRange == nil)
		}
	}
	return 0, false
}

func argument(call *Call, i int) Expr {
	if i < len(call.Args) {
		return call.Args[i]
	}
	return nil
}

func (f *folder) intrinsic(call *Call) (int64, bool) {
	first, name := call.Args[0], call.Intrinsic.Name
	switch name {
	case "selected_real_kind", "ieee_selected_real_kind":
		return f.selectedKind(realKinds, first, argument(call, 1))
	case "selected_int_kind":
		return f.selectedKind(integerKinds, nil, first)
	}
	if first == nil {
		return 0, false
	}
	if call.Intrinsic.Inquires&1 != 0 {
		return f.inquiry(name, first, argument(call, 1))
	}
	if literal, ok := first.(*Literal); ok && (name == "ichar" || name == "iachar") {
		if text := literal.Text; len(text) == 3 && isQuote(text[0]) && text[1] <= math.MaxInt8 {
			return int64(text[1]), true
		}
	}
	if literal, ok := first.(*Literal); ok && name == "selected_char_kind" {
		kind, known := map[string]int64{"default": 1, "ascii": 1, "iso_10646": 4}[strings.ToLower(strings.Trim(literal.Text, `'"`))]
		return kind, known
	}
	x, ok := f.scalar(first)
	if !ok || first.Info().Type.Base != call.Type.Base {
		return 0, false
	}
	switch name {
	case "int", "logical":
		return x, true
	case "abs":
		return multiply(x, 1-2*truth(x < 0), true)
	case "not":
		return ^x, call.Type.Base == Integer
	case "min", "max":
		for _, arg := range call.Args[1:] {
			y, known := f.integer(arg)
			if ok = ok && known; (y < x) == (name == "min") {
				x = y
			}
		}
		return x, ok
	}
	y, ok := f.scalar(argument(call, 1))
	if name == "merge" {
		mask, known := f.scalar(argument(call, 2))
		return x*mask + y*(1-mask), ok && known && mask>>1 == 0
	}
	if !ok || x == math.MinInt64 {
		return 0, false
	}
	return binaryIntrinsic(name, x, y)
}

func binaryIntrinsic(name string, x, y int64) (int64, bool) {
	switch name {
	case "mod", "modulo":
		if y == 0 {
			return 0, false
		}
		if x %= y; name == "modulo" && x != 0 && x < 0 != (y < 0) {
			x += y
		}
		return x, true
	case "sign":
		return max(x, -x) * (1 - 2*truth(y < 0)), true
	case "dim":
		difference, ok := add(x, -y)
		return max(difference, 0), ok && y != math.MinInt64
	case "iand":
		return x & y, true
	case "ior":
		return x | y, true
	case "ieor":
		return x ^ y, true
	case "shiftr", "shifta":
		return x >> max(y, 0), x >= 0 && y >= 0
	case "ishft", "shiftl":
		if y < 0 {
			return x >> -max(y, -64), x >= 0 && name == "ishft"
		}
		return x << y, x >= 0 && y < int64(bits.LeadingZeros64(uint64(x)))
	}
	return 0, false
}

func (f *folder) inquiry(name string, object, dim Expr) (int64, bool) {
	t := object.Info().Type
	size := int64(t.Size)
	switch name {
	case "kind":
		return t.kind(), t.kind() > 0
	case "len":
		return size / max(t.kind(), 1), t.Base == Character && size > 0
	case "bit_size", "storage_size":
		return 8 * size, size > 0
	case "huge":
		return math.MaxInt64 >> max(64-8*size, 0), t.Base == Integer && size > 0 && size <= 8
	case "sizeof", "c_sizeof":
		return size, size > 0 && object.Info().Rank == 0
	case "precision", "range":
		kinds := realKinds
		if t.Base == Integer {
			kinds = integerKinds
		}
		for _, k := range kinds {
			if k.kind == t.kind() && name == "range" {
				return k.decimalRange, true
			} else if k.kind == t.kind() {
				return k.precision, true
			}
		}
	case "size", "lbound", "ubound":
		return f.extent(name, object, dim)
	}
	return 0, false
}

// extent folds an inquiry about a whole array whose bounds are constant.
func (f *folder) extent(name string, object, dim Expr) (int64, bool) {
	d, ok := object.(*Designator)
	if !ok {
		return 0, false
	}
	last := d.Parts[len(d.Parts)-1]
	dims := last.Symbol.Dims
	if last.Subscripts != nil || len(dims) == 0 || int(d.Rank) != len(dims) || d.Piece && name != "size" {
		return 0, false
	}
	if dim != nil {
		i, known := f.integer(dim)
		if !known || i < 1 || i > int64(len(dims)) {
			return 0, false
		}
		dims = dims[i-1 : i]
	}
	if name == "size" {
		return f.count(dims)
	}
	lower, upper, known := f.bounds(dims[0])
	if name == "lbound" {
		return lower, known && lower <= upper
	}
	return upper, known && lower <= upper
}
