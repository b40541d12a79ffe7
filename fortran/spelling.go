package fortran

import (
	"regexp"
	"slices"
	"strings"
	"sync"
)

var wordOrString = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`'[^']*'|"[^"]*"|[a-zA-Z]\w*`) })

// Spell returns lower-case Fortran as it must be written into the file: with a capital
// for each word that the preprocessor would take for a macro.
func (f *File) Spell(code string) string {
	if !slices.ContainsFunc(f.macros, func(name string) bool { return strings.Contains(code, name) }) {
		return code
	}
	return wordOrString().ReplaceAllStringFunc(code, func(word string) string {
		if _, isMacro := slices.BinarySearch(f.macros, word); isMacro {
			return strings.ToUpper(word[:1]) + word[1:]
		}
		return word
	})
}

func (f *File) addMacros(names []string) {
	for _, name := range names {
		if at, known := slices.BinarySearch(f.macros, name); !known {
			f.macros = slices.Insert(f.macros, at, name)
		}
	}
}
