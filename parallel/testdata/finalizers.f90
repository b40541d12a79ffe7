module guards
  type guard
    integer :: state = 0
  contains
    final :: release
  end type
  integer :: shift, last, a(4000)
contains
  subroutine release(g)
    type(guard) g
    shift = 1
    print *, last
  end subroutine

  subroutine at_return
    type(guard) g
    !@ parallel lastprivate(last) -- the finalizer of g reads it
    do i = 1, 100
      last = i
      a(i) = last
    end do
  end subroutine
end module

program finalizers
  use guards
  call at_return
  last = 0
  block
    type(guard) g
    shift = 0
  end block
  !@ conditional if(shift == 0 .or. shift >= 100 .or. shift <= -100) -- the finalizer ran after the store
  do i = 1, 100
    a(i+shift+100) = a(i+100)
  end do
  early: block
    type(guard) g
    shift = 0
    exit early
  end block early
  !@ conditional if(shift == 0 .or. shift >= 100 .or. shift <= -100)
  do i = 1, 100
    a(i+shift+100) = a(i+100)
  end do
  block
    type(guard) g
    !@ parallel lastprivate(last)
    do i = 1, 100
      last = i
      a(i) = last
    end do
  end block
end program
