// With WRONG defined, this must fail to compile, with a message for each hook of `Wrong`.
#include "hunch/engine/kernel.hpp"

struct Sums {
  using Value = double;

  static double initial(hunch::Vertex /*vertex*/) { return 1; }
  static double gather(double value, const hunch::Edge& /*edge*/) { return value; }
  static double identity() { return 0; }
  static double combine(double left, double right) { return left + right; }
  static double apply(hunch::Vertex /*vertex*/, double /*value*/, double sum) { return sum; }
};

// Fields and private functions are no hooks, whatever their names.
struct Namesakes : Sums {
  double score = 0;
  int priority = 0;

 private:
  void finish();
};
static_assert(!hunch::detail::traits_of<Namesakes>().has_priority);

#ifdef WRONG
struct Wrong : Sums {
  void check(const hunch::Graph& graph);
  double contraction(int round) const;
  static double priority(double value);
};
constexpr hunch::Traits traits = hunch::detail::traits_of<Wrong>();
#endif
