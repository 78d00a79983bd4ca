#pragma once

#include <splitwave/base/errors.h>

namespace splitwave
{
/// A run has stopped on a signal, and can be resumed. All of its ranks throw this together.
class Interruption : public Error
{
public:
  using Error::Error;
};
} // namespace splitwave
