package main

import (
	"bytes"
	"os"
	"reflect"
	"syscall"
)

// Faults on small pages can take a quarter of a run, above all in a virtual machine. Many systems
// give huge pages only on request, and the runtime makes none. A request is only advice: if it
// fails, or the runtime places its heap otherwise than is expected here, nothing is lost but time.

const hugePage = 2 << 20

// skipped makes the blocks that are allocated only to be passed over go to the heap. They are never touched.
var skipped []byte

// startOnHugePages asks for huge pages for the first few megabytes that will be allocated.
func startOnHugePages() {
	// The runtime maps its heap in steps. A block just over one step takes the rest of the
	// present one, which has small pages already, and leaves a fresh one behind it.
	const step = 2 * hugePage
	skipped = make([]byte, step+1)
	end := reflect.ValueOf(skipped).Pointer() + step
	syscall.Syscall(syscall.SYS_MADVISE, end&^(hugePage-1), 2*step, syscall.MADV_HUGEPAGE)
	// Smaller blocks use up the old pages that this core has in its cache.
	const cache, block = 512 << 10, 40 << 10
	for range cache / block {
		skipped = make([]byte, block)
	}
}

// growOnHugePages asks for huge pages for the next size bytes of the heap. Advice lasts only on memory that is
// already mapped, so it allocates that much and touches none of it. The caller must then collect.
func growOnHugePages(size int) {
	mode, _ := os.ReadFile("/sys/kernel/mm/transparent_hugepage/enabled")
	if !bytes.Contains(mode, []byte("[madvise]")) || !canMap(2*size) {
		return
	}
	syscall.Madvise(make([]byte, size), syscall.MADV_HUGEPAGE)
}

// canMap reports whether the limits on address space leave room, since the runtime cannot survive a refusal.
func canMap(size int) bool {
	room, err := syscall.Mmap(-1, 0, size, syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_PRIVATE|syscall.MAP_ANON)
	return err == nil && syscall.Munmap(room) == nil
}
