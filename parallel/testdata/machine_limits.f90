subroutine narrow(a, m, k, j)
  integer(2) m, k, j, s
  real a(*)
  !@ conditional if(int(k) == 0 .or. int(k) >= int(m) .or. int(m) + int(k) <= 0) -- m + k may not fit two bytes
  do i = 1, m
    a(i+k) = a(i) + 1
  end do
  !@ parallel -- the serial index reaches m + 1 too
  do s = 1, m
    a(s) = 0
  end do
  !@ parallel
  do s = m, 1, -1
    a(s) = 0
  end do
  !@ inhibited no-place assumed -- m + 1000 may overflow
  do s = 1, m, 1000
    a(s) = 0
  end do
  !@ inhibited no-place assumed -- and so may m - j
  do s = j, m
    a(s+20001) = 0
  end do
  !@ parallel
  do s = -100, 100, 7
    a(s+101) = 0
  end do
end

subroutine wide(total)
  integer(8) total
  !@ inhibited no-place assumed -- gfortran would run it no times
  do i = 1, 2000000000, 400000000
    total = total + 1
  end do
  !@ inhibited no-place assumed
  do i = -2000000000, 2000000000
    total = total + 1
  end do
  !@ parallel reduction(+:total)
  do i = 1, 2000000000
    total = total + 1
  end do
end

subroutine rounded(a, ix)
  use ieee_arithmetic
  real a(100)
  integer ix(100)
  call ieee_set_rounding_mode(ieee_down)
  !@ inhibited threading assumed ieee_set_rounding_mode
  do i = 1, 100
    a(i) = 1/a(i)
  end do
  !@ parallel -- integers know no mode
  do i = 1, 100
    ix(i) = i
  end do
  call invert(a)
end

subroutine invert(a)
  real a(100)
  !@ inhibited threading assumed ieee_set_rounding_mode -- the caller's mode holds here
  do i = 1, 100
    a(i) = 1/a(i)
  end do
end

subroutine flagged(a, failed)
  use ieee_exceptions
  real a(100)
  logical failed
  !@ inhibited threading assumed ieee_get_flag -- another thread's flag would be lost
  do i = 1, 100
    a(i) = 1/a(i)
  end do
  call ieee_get_flag(ieee_divide_by_zero, failed)
end

subroutine unallocated(a, o, k)
  real a(*)
  integer, allocatable :: o(:)
  !@ serial if(size(o) == 0) -- with k = 0, o need not be allocated
  do i = 1, k
    a(i+size(o)) = a(i) + 1
  end do
  !@ parallel
  do i = 1, size(o)
    a(i+size(o)) = a(i) + 1
  end do
end

subroutine shifted(a, k, x, largest)
  real a(*), x(9)
  real(8) largest
  !@ serial linear(k:384) -- bits are shifted out of one byte
  do i = 1, 9
    k = k + ishft(96_1, 2)
    a(i) = k
  end do
  !@ parallel reduction(max:largest) -- widening keeps the order
  do i = 1, 9
    if (abs(x(i)) > largest) largest = abs(x(i))
  end do
end
