package report

import (
	"runtime"
	"strings"
	"testing"
)

func TestLongListIsWrittenLikeAShortOne(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(3))
	record := func(i int) jsonDisproof { return jsonDisproof{"<a>", number(i)} }
	for _, format := range []Format{JSON, HTML} {
		for _, length := range []int{0, 1, 127, 128, 512, 513, 2000} {
			items := make([]int, length)
			for i := range items {
				items[i] = i
			}
			written := func(write func(*printer, string, []int, func(int) jsonDisproof)) string {
				var text strings.Builder
				p := newPrinter(&text, Options{Format: format})
				write(p, "list", items, record)
				if err := p.finish(); err != nil {
					t.Fatal(err)
				}
				return text.String()
			}
			if written(writeLongList) != written(writeList) {
				t.Errorf("%d records in %v are written differently", length, format)
			}
		}
	}
}
