module moves
  type bag
    integer, allocatable :: x(:)
  end type
contains
  subroutine swapped
    integer, allocatable, target :: a(:), b(:)
    integer, pointer :: q(:)
    allocate (a(101))
    q => a
    !@ parallel -- q is still a
    do i = 1, 100
      q(i) = a(i) + 1
    end do
    call move_alloc(a, b)
    !@ serial -- and now it is b
    do i = 1, 100
      q(i+1) = b(i) + 1
    end do
  end subroutine

  subroutine pieces(s, z, text, a)
    complex s, z(100)
    character(2) text(100)
    integer a(100)
    !@ serial reduction(*:s) -- only one part is scaled
    do i = 1, 100
      associate (x => s%im)
        x = x*2
      end associate
    end do
    k = 0
    !@ serial private(k) -- the two tests differ
    do i = 1, 100
      associate (x => z(i)%re, y => z(i)%im)
        if (y > 0) k = i
        if (x > 0) a(i) = k
      end associate
    end do
    k = 0
    !@ serial private(k)
    do i = 1, 100
      associate (x => text(i)(1:1), y => text(i)(2:2))
        if (y == 'a') k = i
        if (x == 'a') a(i) = k
      end associate
    end do
  end subroutine

  subroutine emptied(a, b, n)
    integer a(100), b(n, 100)
    integer, allocatable :: w(:)
    allocate (w(n))
    !@ parallel lastprivate(w) -- the shape stays
    do i = 1, 100
      w = 2*abs(b(:, i))
      a(i) = sum(w)
    end do
    deallocate (w)
    allocate (w(n))
    !@ serial lastprivate(w) -- an empty last value would leave w unallocated
    do i = 1, 100
      w = pack(b(:, i), b(:, i) > 0)
      a(i) = size(w)
    end do
    deallocate (w)
  end subroutine

  integer function filled(v, i)
    type(bag), value :: v
    v%x(:) = i
    filled = sum(v%x)
  end function

  subroutine by_value(a, c)
    integer a(100)
    type(bag) c
    !@ serial -- gfortran's copy of c shares c%x
    do i = 1, 100
      a(i) = filled(c, i)
    end do
  end subroutine

  subroutine retyped(v)
    use iso_c_binding
    type, bind(c) :: one
      integer(c_int) x(101)
    end type
    type, bind(c) :: other
      integer(c_int) y(101)
    end type
    type(c_ptr) v
    type(one), pointer :: p
    type(other), pointer :: q
    call c_f_pointer(v, p)
    call c_f_pointer(v, q)
    !@ inhibited alias
    do i = 1, 100
      q%y(i+1) = p%x(i) + 1
    end do
  end subroutine
end module
