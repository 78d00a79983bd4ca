#include <splitwave/simulation/poll.h>

#include <splitwave/base/log.h>
#include <splitwave/base/parallel.h>

#include <array>
#include <csignal>

namespace splitwave
{
namespace
{
/// mpirun kills its ranks one second after it has asked them to stop.
constexpr double seconds_between_polls = 0.1;

volatile std::sig_atomic_t was_signalled = 0;

/// Returns the handler that it replaces.
auto handle_signals_with(void (*handler)(int))
{
  std::signal(SIGINT, handler);
  return std::signal(SIGTERM, handler);
}
} // namespace

SignalWatch::SignalWatch() : earlier(handle_signals_with([](int) { was_signalled = 1; })) {}

SignalWatch::~SignalWatch()
{
  handle_signals_with(earlier);
}

bool SignalWatch::has_signal()
{
  return was_signalled != 0;
}

std::string describe_duration(double seconds)
{
  if (seconds < 120)
    return text(std::ceil(seconds), " s");
  return seconds < 7200 ? text(std::round(seconds / 60), " min") : text(std::round(seconds / 360) / 10, " h");
}

Poll::Poll(const Clock &clock, std::int64_t step) : clock(clock), first_step(step), next_step(step + 1) {}

void Poll::take(std::int64_t step)
{
  std::array<double, 2> news{stopwatch.seconds(), static_cast<double>(was_signalled)};
  parallel::max_each(news);
  seconds = news[0];
  is_interrupted = news[1] > 0;

  const double per_step = seconds / static_cast<double>(step - first_step);
  next_step = step + static_cast<std::int64_t>(std::clamp(seconds_between_polls / per_step, 1.0, 1000.0));
  if (seconds >= next_report && step < clock.last_step)
  {
    log::info("Step ", step, " of ", clock.last_step, ", t = ", clock.time(step), ", ",
              describe_duration(per_step * static_cast<double>(clock.last_step - step)), " left");
    next_report = seconds + std::clamp(seconds / 2, 2.0, 60.0);
  }
}
} // namespace splitwave
