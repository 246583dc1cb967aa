! Calls an exported function. The arguments are in Python's order, and all are passed by value.
program tank_moment
  use, intrinsic :: iso_c_binding, only: c_double
  implicit none
  interface
    real(c_double) function tank_base_moment(d, R, t, nu, gamma) bind(c)
      import :: c_double
      real(c_double), value :: d, R, t, nu, gamma
    end function
  end interface
  print *, tank_base_moment(20d0, 27d0, 10d0/12, 0.25d0, 62.5d0)
end program
