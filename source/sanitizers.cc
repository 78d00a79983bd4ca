#ifdef __SANITIZE_ADDRESS__
/// MPI keeps memory to the end, which would fail every run. ASAN_OPTIONS overrides this.
extern "C" const char *__asan_default_options()
{
  return "detect_leaks=0";
}
#endif
