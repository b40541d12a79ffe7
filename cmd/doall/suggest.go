package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
	"github.com/alecthomas/kong"
)

// didYouMean gives the end of a message that names the nearest of the known words, if one is near.
func didYouMean(word string, known []string) string {
	best, least := "", max(2, len(word)/3)+1
	for _, candidate := range known {
		distance := levenshtein.ComputeDistance(strings.ToLower(word), candidate)
		if len(candidate) > 3 && strings.HasPrefix(word, candidate) {
			distance = min(distance, 2)
		}
		if distance < least {
			best, least = candidate, distance
		}
	}
	if best == "" {
		return ""
	}
	return fmt.Sprintf("; did you mean %q?", best)
}

func suggestKey(key string, flags []*kong.Flag, app *kong.Application) string {
	var homes []string
	for _, command := range app.Children {
		if flagNamed(command.Flags, key) != nil {
			homes = append(homes, "["+command.Name+"]")
		}
	}
	if len(homes) > 0 {
		return "; it belongs under " + strings.Join(homes, " or ")
	}
	if key == "paths" {
		return "; it belongs at the top"
	}
	known := append(allCommands(), "paths", "procedure")
	for _, command := range app.Children {
		flags = slices.Concat(flags, command.Flags)
	}
	for _, flag := range flags {
		if isSetting(flag) {
			known = append(known, flag.Name)
		}
	}
	return didYouMean(key, known)
}
