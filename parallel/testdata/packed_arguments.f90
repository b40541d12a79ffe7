module shapes
  type point
    real x(3), mass
  end type
  type, extends(point) :: tagged
    integer tag
  end type
contains
  subroutine set(v, i)
    real v(:)
    v(i) = i
  end subroutine

  subroutine weigh(p, i)
    type(point) p(:)
    p(i)%mass = i
  end subroutine

  subroutine pass(p, t, c, plain, n)
    type(point), target :: p(n)
    type(tagged) t(n)
    class(point) c(n)
    real, pointer :: masses(:), again(:), plain(:)
    !@ serial -- each call copies all of p%x(1) in and out
    do i = 1, n
      call set(p%x(1), i)
    end do
    !@ serial -- and so for the parent part
    do i = 1, n
      call weigh(t%point, i)
    end do
    !@ serial -- and for a polymorphic array, whose elements may be larger
    do i = 1, n
      call weigh(c, i)
    end do
    associate (m => p%mass)
      !@ serial
      do i = 1, n
        call set(m, i)
      end do
    end associate
    masses => p%mass
    again => masses
    !@ serial
    do i = 1, n
      call set(again, i)
    end do
    !@ parallel -- nothing aims this pointer at parts
    do i = 1, n
      call set(plain, i)
    end do
    !@ parallel
    do i = 1, n
      call weigh(p, i)
    end do
  end subroutine

  subroutine bounds(a, n)
    real a(*)
    type(point) p(0:9)
    complex z(0:9)
    !@ inhibited flow proven a -- what is no whole array starts at 1
    do i = 1, n
      a(i+lbound(p%mass, 1)) = a(i)
    end do
    !@ inhibited flow proven a
    do i = 1, n
      a(i+lbound(z%re, 1)) = a(i)
    end do
    !@ parallel
    do i = 1, n
      a(i+lbound(p, 1)) = a(i)
    end do
  end subroutine

  subroutine gathered(a, n)
    real a(n), w(3)
    w = 0
    !@ inhibited flow -- r is a copy of the w of the iteration before
    do i = 1, n
      associate (r => w([1, 2]))
        w = i
        a(i) = sum(r)
      end associate
    end do
  end subroutine
end module
