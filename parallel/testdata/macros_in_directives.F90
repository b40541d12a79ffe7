#define t 3.0
#define private(x) x
subroutine scale(a)
  real a(100)
  !@ parallel Private(T) -- the preprocessor reads directives too, and minds the case
  do i = 1, 100
    T = i*t
    a(i) = T
  end do
end
