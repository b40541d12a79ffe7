subroutine host(x, h, g, k, n)
  integer x(n), h(10), local(10), auto(n), here
  integer, contiguous :: g(:)
  integer, allocatable :: total
  character(n) text
  total = 0
  !@ serial reduction(+:h) -- gfortran crashes on the reduction
  do i = 1, n
    h(x(i)) = h(x(i)) + 1
  end do
  !@ serial reduction(+:auto)
  do i = 1, n
    auto(x(i)) = auto(x(i)) + 1
  end do
  !@ parallel reduction(+:local)
  do i = 1, n
    local(x(i)) = local(x(i)) + 1
  end do
  !@ inhibited no-clause
  do i = 1, n
    total = total + i
  end do
  !@ serial lastprivate(g)
  do i = 1, 9
    g = i
    x(i) = sum(g)
  end do
  !@ serial lastprivate(text)
  do i = 1, 9
    text = char(i)
    x(i) = ichar(text(1:1))
  end do
  !@ serial lastprivate(conditional:k) -- the conditional value would be lost
  do i = 1, n
    if (x(i) == 7) k = i
  end do
  !@ parallel lastprivate(conditional:here)
  do i = 1, n
    if (x(i) == 7) here = i
  end do
  call show
contains
  subroutine show
    print *, h, g, k, local, auto, total, text, here
  end subroutine
end

subroutine wrapped(x, k, h)
  integer x(9)
  integer, allocatable :: h(:)
  entry other(x, k, h)
  !@ serial lastprivate(conditional:k) -- gfortran takes k for an array
  do i = 1, 9
    if (x(i) == 7) k = i
  end do
  !@ serial reduction(+:h)
  do i = 1, 9
    h(x(i)) = h(x(i)) + 1
  end do
end

subroutine bound(x, text) bind(c)
  integer x(9)
  character(*) text
  !@ serial lastprivate(text)
  do i = 1, 9
    text = char(i)
    x(i) = ichar(text(1:1))
  end do
end

subroutine entered(a, n, k, m)
  real a(*)
  entry without_m(a, n, k)
  !@ conditional if(k == 0 .or. k >= n .or. n + k <= 0) -- every entry has k
  do i = 1, n
    a(i+k) = a(i)
  end do
  !@ serial if(m == 0) -- with n = 0, m need not be there
  do i = 1, n
    a(i+m) = a(i)
  end do
end
