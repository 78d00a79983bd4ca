#pragma once

#include <splitwave/base/text.h>

#include <stdexcept>

namespace splitwave
{
/// A failure with a message for the user. Any rank may throw one, alone or with the others.
class Error : public std::runtime_error
{
public:
  template <class... Parts>
  explicit Error(const std::string &first, const Parts &...rest) : std::runtime_error(text(first, rest...))
  {
  }

  virtual int exit_status() const { return 1; }
};

/// The case, the mesh or a data file is wrong.
class InputError : public Error
{
public:
  using Error::Error;
  int exit_status() const override { return 2; }
};

/// The solution grew without bound, or a solver did not converge.
class ComputationError : public Error
{
public:
  using Error::Error;
  int exit_status() const override { return 3; }
};
} // namespace splitwave
