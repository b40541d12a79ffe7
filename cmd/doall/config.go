package main

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"github.com/alecthomas/kong"
	"github.com/pelletier/go-toml/v2"

	"doall/parallel"
)

const configName = "doall.toml"

// A configuration is a doall.toml. Its keys are the long flags: those of every command at the top,
// the others in a table named after their command. A flag's config tag says that its value is a
// "path" or a "glob", which start at the file's folder, or with "-" that it is no setting.
type configuration struct {
	file       string
	text       []byte
	tables     map[string]table // by command; "" for the top
	paths      []string
	procedures []parallel.Description
}

// A table holds values as the TOML decoder gives them and as kong takes them.
type table = map[string]any

// BeforeResolve is called by kong when the command line has been read, and brings in the settings.
func (g *globals) BeforeResolve(ctx *kong.Context) error {
	given := func(name string) any {
		i := slices.IndexFunc(ctx.Model.Flags, func(flag *kong.Flag) bool { return flag.Name == name })
		return ctx.FlagValue(ctx.Model.Flags[i])
	}
	command := ""
	if node := ctx.Selected(); node != nil {
		command = node.Name
	}
	if given("no-config") == true || command == "completion" {
		return nil
	}
	file, _ := given("config").(string)
	if file == "" {
		if file = nearestConfig(); file == "" {
			return nil
		}
	}
	if err := g.config.read(file, ctx.Model); err != nil {
		return &usageFreeError{err}
	}
	ctx.AddResolver(kong.ResolverFunc(func(_ *kong.Context, _ *kong.Path, flag *kong.Flag) (any, error) {
		if value, ok := g.config.tables[command][flag.Name]; ok {
			return value, nil
		}
		return g.config.tables[""][flag.Name], nil
	}))
	return nil
}

func nearestConfig() string {
	for folder := absolute("."); ; folder = filepath.Dir(folder) {
		file := filepath.Join(folder, configName)
		if _, err := os.Stat(file); err == nil {
			return relative(file)
		}
		if folder == filepath.Dir(folder) {
			return ""
		}
	}
}

func (c *configuration) read(file string, app *kong.Application) error {
	text, err := os.ReadFile(file)
	if err != nil {
		return err
	}
	c.file, c.text = file, bytes.TrimPrefix(text, []byte("\xef\xbb\xbf"))
	top := table{}
	if err := toml.Unmarshal(c.text, &top); err != nil {
		return c.decodeError(err)
	}
	if err := c.readProcedures(top["procedure"]); err != nil {
		return err
	}
	delete(top, "procedure")
	if value, ok := top["paths"]; ok {
		if c.paths, ok = c.stringList(value, "path"); !ok {
			return c.errorAt("paths", "paths takes a list of strings")
		}
		delete(top, "paths")
	}
	c.tables = map[string]table{"": top}
	for _, command := range app.Children {
		if settings, ok := top[command.Name].(table); ok {
			c.tables[command.Name] = settings
			delete(top, command.Name)
			if err := c.check(settings, slices.Concat(app.Flags, command.Flags), app); err != nil {
				return err
			}
		}
	}
	return c.check(top, app.Flags, app)
}

// check makes sure that each key is one of flags, and brings its value into the form that kong takes.
func (c *configuration) check(settings table, flags []*kong.Flag, app *kong.Application) error {
	for _, key := range slices.Sorted(maps.Keys(settings)) {
		flag := flagNamed(flags, key)
		switch {
		case flag == nil:
			return c.errorAt(key, "unknown key %q%s", key, suggestKey(key, flags, app))
		case !isSetting(flag):
			return c.errorAt(key, "%s can be given only on the command line", key)
		}
		value, wanted := c.convert(settings[key], flag)
		if wanted != "" {
			return c.errorAt(key, "%s takes %s", key, wanted)
		}
		settings[key] = value
	}
	return nil
}

func isSetting(flag *kong.Flag) bool { return flag.Tag.Get("config") != "-" && flag.Name != "help" }

func flagNamed(flags []*kong.Flag, name string) *kong.Flag {
	if i := slices.IndexFunc(flags, func(flag *kong.Flag) bool { return flag.Name == name }); i >= 0 {
		return flags[i]
	}
	return nil
}

// convert gives the value for a flag, or says what the flag wants instead.
func (c *configuration) convert(value any, flag *kong.Flag) (converted any, wanted string) {
	switch kind := flag.Target.Kind(); kind {
	case reflect.Bool:
		if _, ok := value.(bool); !ok {
			return nil, "true or false"
		}
		return value, ""
	case reflect.Int, reflect.Int64:
		if n, ok := value.(int64); !ok || n < 0 {
			return nil, "a whole number"
		}
		return value, ""
	default:
		list, ok := c.stringList(value, flag.Tag.Get("config"))
		switch {
		case flag.Enum != "" && (!ok || slices.ContainsFunc(list, func(s string) bool { return !flag.EnumMap()[s] })):
			return nil, "one of " + strings.Join(flag.EnumSlice(), ", ")
		case kind == reflect.Slice && ok:
			values := make([]any, len(list))
			for i, s := range list {
				values[i] = s
			}
			return values, ""
		case kind == reflect.Slice:
			return nil, "a list of strings"
		case ok && len(list) == 1:
			return list[0], ""
		}
		return nil, "a string"
	}
}

// stringList takes one string or a list of them, and makes paths and globs start at the folder of the file.
func (c *configuration) stringList(value any, meaning string) ([]string, bool) {
	values, isList := value.([]any)
	if !isList {
		values = []any{value}
	}
	list := make([]string, len(values))
	for i, v := range values {
		text, ok := v.(string)
		if !ok {
			return nil, false
		}
		switch folder := filepath.Dir(c.file); {
		case filepath.IsAbs(text):
		case meaning == "path":
			text = relative(filepath.Join(folder, text))
		case meaning == "glob" && strings.Contains(strings.TrimSuffix(text, "/"), "/") && !strings.HasPrefix(text, "**"):
			text = anchoredGlob(folder, text)
		}
		list[i] = text
	}
	return list, true
}

// errorAt reports a problem at the first line that sets key.
func (c *configuration) errorAt(key, format string, args ...any) error {
	place := c.file
	for i, line := range strings.Split(string(c.text), "\n") {
		name, _, _ := strings.Cut(line, "=")
		if key != "" && strings.Trim(name, " \t\r[]\"'") == key {
			place = fmt.Sprintf("%s:%d", c.file, i+1)
			break
		}
	}
	return fmt.Errorf("%s: %s", place, fmt.Sprintf(format, args...))
}

func (c *configuration) decodeError(err error) error {
	if decode := (*toml.DecodeError)(nil); errors.As(err, &decode) {
		line, _ := decode.Position()
		return fmt.Errorf("%s:%d: %s", c.file, line, strings.TrimPrefix(decode.Error(), "toml: "))
	}
	return fmt.Errorf("%s: %w", c.file, err)
}
