#include "hunch/core/system.hpp"

#include <map>

#include "hunch/core/finite.hpp"
#include "hunch/core/parallel.hpp"
#include "support/catch.hpp"
#include "support/scratch.hpp"

namespace {

hunch::detail::Limits limits_under(const std::string& groups,
                                   std::map<std::string, std::string> files) {
  const Scratch root;
  files["../../../proc/self/cgroup"] = groups;
  for (const auto& [name, content] : files) {
    const auto path = std::filesystem::path("sys/fs/cgroup/" + name).lexically_normal();
    std::filesystem::create_directories(root.path(path.parent_path().string()));
    root.file(path.string(), content);
  }
  return hunch::detail::container_limits(root.path("."));
}

}  // namespace

TEST_CASE("the tightest limit of a control group and those above it holds", "[core]") {
  const auto limits = limits_under("0::/pod/app\n", {{"pod/app/cpu.max", "250000 100000\n"},
                                                     {"pod/app/memory.max", "max\n"},
                                                     {"pod/cpu.max", "max 100000\n"},
                                                     {"pod/memory.max", "5000000\n"},
                                                     {"other/memory.max", "7\n"}});
  REQUIRE(limits.processors == 3);
  REQUIRE(limits.bytes == 5000000);
}

TEST_CASE("a container sees its version 1 groups as the top ones", "[core]") {
  const auto limits = limits_under("5:cpuset:/a\n4:memory:/docker/1f\n3:cpu,cpuacct:/docker/1f\n",
                                   {{"cpu/cpu.cfs_quota_us", "50000\n"},
                                    {"cpu/cpu.cfs_period_us", "100000\n"},
                                    {"memory/memory.limit_in_bytes", "4096\n"},
                                    {"memory/a/memory.limit_in_bytes", "7\n"}});
  REQUIRE(limits.processors == 1);
  REQUIRE(limits.bytes == 4096);
}

TEST_CASE("absent, open or damaged limits limit nothing", "[core]") {
  for (const char* groups : {"", "\n", "nonsense\n", "1:cpu\n0::/\n", "1:cpu:/\n0::odd\n"}) {
    const auto limits = limits_under(groups, {{"cpu/cpu.cfs_quota_us", "-1\n"},
                                              {"cpu/cpu.cfs_period_us", "100000\n"},
                                              {"cpu.max", "5"},
                                              {"memory.max", ""}});
    REQUIRE(limits.processors == hunch::detail::unlimited);
    REQUIRE(limits.bytes == hunch::detail::unlimited);
  }
}

TEST_CASE("the default team fits the processors and the container", "[core]") {
  using hunch::detail::Team;
  REQUIRE(Team::default_size(100000, 8, {}) == 8);
  REQUIRE(Team::default_size(3, 8, {}) == 3);
  REQUIRE(Team::default_size(16, 8, {.processors = 2}) == 16);
  REQUIRE(Team::default_size(64, 64, {.processors = 2}) == 2);
}

TEST_CASE("the bits tell what is finite", "[core]") {
  using Real = std::numeric_limits<double>;
  for (const double sign : {1, -1}) {
    for (const double value : {0.0, Real::denorm_min(), 1.0, Real::max(), Real::infinity(),
                               Real::quiet_NaN(), Real::signaling_NaN()}) {
      const double number = std::copysign(value, sign);
      REQUIRE(hunch::detail::is_finite(number) == std::isfinite(number));
      REQUIRE(hunch::detail::is_nan(number) == std::isnan(number));
    }
  }
}
