// A comparison as SVG: speed-up against measured error, both on logarithmic axes.
#include <algorithm>
#include <cmath>
#include <string>
#include <string_view>
#include <vector>

#include "report.hpp"

namespace hunch::driver {
namespace {

constexpr double plot_left = 70;
constexpr double plot_right = 560;
constexpr double plot_top = 50;
constexpr double plot_bottom = 410;
constexpr double legend_left = 590;

std::string coordinate(double value) { return detail::rounded_text(value, 4); }

/// U+FDD0 to U+FDEF, and the last two of each plane. XML forbids some and discourages the rest.
bool is_noncharacter(std::string_view letter) {
  if (letter >= "\xef\xb7\x90" && letter <= "\xef\xb7\xaf") return true;
  return (letter.ends_with("\xbf\xbe") || letter.ends_with("\xbf\xbf")) &&
         (letter[0] == '\xef' || (letter.size() == 4 && (letter[1] & 15) == 15));
}

std::string escaped(const std::string& text) {
  const std::string shown = detail::printable(text);
  std::string safe;
  for (std::string_view rest = shown; !rest.empty();) {
    const std::string_view letter = rest.substr(0, detail::utf8_length(rest));
    rest.remove_prefix(letter.size());
    if (letter == "<" || letter == "&" || letter == ">") {
      safe += "&#" + std::to_string(letter[0]) + ";";
    } else if (is_noncharacter(letter)) {
      // A byte by itself is no character, so it is shown by its number.
      for (const char& byte : letter) safe += detail::printable({&byte, 1});
    } else {
      safe += letter;
    }
  }
  return safe;
}

std::string svg_text(double x, double y, const std::string& text,
                     const std::string& attributes = "") {
  return "<text x='" + coordinate(x) + "' y='" + coordinate(y) + "' " + attributes + ">" +
         escaped(text) + "</text>\n";
}

std::string svg_line(double x1, double y1, double x2, double y2) {
  return "<path class='grid' d='M" + coordinate(x1) + " " + coordinate(y1) + "L" + coordinate(x2) +
         " " + coordinate(y2) + "'/>\n";
}

/// Errors of 0 stand in a column of their own, a decade to the left of the least other one.
class Axes {
 public:
  explicit Axes(const std::vector<Comparison>& rows) {
    for (const Comparison& row : rows) {
      if (row.accuracy.error > 1e-12)
        least_error_ =
            std::min(least_error_, static_cast<int>(std::floor(std::log10(row.accuracy.error))));
      if (row.accuracy.error > 1)
        most_error_ =
            std::max(most_error_,
                     static_cast<int>(std::ceil(std::log10(std::min(row.accuracy.error, 1e6)))));
      slowest_ =
          std::min(slowest_, static_cast<int>(std::floor(std::log2(std::max(row.speedup, 1e-6)))));
      fastest_ =
          std::max(fastest_, static_cast<int>(std::ceil(std::log2(std::max(row.speedup, 1e-6)))));
    }
  }

  double x(double error) const {
    const double decade =
        error > 1e-12 ? std::min<double>(std::log10(error), most_error_) : least_error_ - 1;
    return plot_left + 15 +
           ((plot_right - plot_left - 30) * (decade - least_error_ + 1) /
            (most_error_ - least_error_ + 1));
  }
  double y(double speedup) const {
    return plot_bottom - ((plot_bottom - plot_top) *
                          (std::log2(std::max(speedup, 1e-6)) - slowest_) / (fastest_ - slowest_));
  }

  std::string draw() const {
    const std::string centred = "text-anchor='middle'";
    std::string svg = svg_text(x(0), plot_bottom + 18, "0", centred);
    for (int decade = least_error_; decade <= most_error_; ++decade) {
      const double at = x(std::pow(10, decade) * (1 + 1e-9));
      svg += svg_line(at, plot_top, at, plot_bottom) +
             svg_text(at, plot_bottom + 18, decade == 0 ? "1" : "1e" + std::to_string(decade),
                      centred);
    }
    for (int doubling = slowest_; doubling <= fastest_; ++doubling) {
      const double at = y(std::ldexp(1, doubling));
      svg += svg_line(plot_left, at, plot_right, at) +
             svg_text(plot_left - 8, at + 4,
                      (doubling < 0 ? "1/" : "") + std::to_string(1LL << std::abs(doubling)),
                      "text-anchor='end'");
    }
    return svg +
           svg_text((plot_left + plot_right) / 2, plot_bottom + 40, "measured error", centred) +
           svg_text(-(plot_top + plot_bottom) / 2, 20, "speed-up over exact",
                    centred + " transform='rotate(-90)'");
  }

 private:
  int least_error_ = -2;
  int most_error_ = 0;
  int slowest_ = -1;
  int fastest_ = 1;
};

}  // namespace

std::string comparison_plot(const std::string& title, const std::vector<Comparison>& rows) {
  std::vector<Comparison> sorted = rows;
  std::ranges::sort(sorted, std::greater{}, &Comparison::speedup);
  const Axes axes(rows);
  const double height =
      std::max(plot_bottom + 55, plot_top + (13.5 * static_cast<double>(rows.size())) + 10);
  std::string svg = "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 920 " +
                    coordinate(height) + R"(' font-family='sans-serif' font-size='12'>
<style>
rect{fill:#fff} text{fill:#1f2328} .grid{stroke:#d8dee4} .dot{fill:#6e7781} .best{fill:#0b62c4} .front{stroke:#0b62c4;fill:none} .on{fill:#fff}
@media (prefers-color-scheme:dark){rect{fill:#0d1117} text{fill:#e6edf3} .grid{stroke:#30363d} .dot{fill:#9198a1} .best{fill:#58a6ff} .front{stroke:#58a6ff} .on{fill:#0d1117}}
</style>
<rect width='100%' height='100%'/>
)";
  svg += svg_text(plot_left, 28, title + " (blue: the Pareto front)",
                  "font-size='14' font-weight='bold'") +
         axes.draw();
  std::string front;
  std::string dots;
  for (std::size_t index = 0; index < sorted.size(); ++index) {
    const Comparison& row = sorted[index];
    const double x = axes.x(row.accuracy.error);
    const double y = axes.y(row.speedup);
    const std::string number = std::to_string(index + 1);
    if (row.pareto) front += (front.empty() ? "M" : "L") + coordinate(x) + " " + coordinate(y);
    // Drawn from the slowest up, so that the best lie on top.
    dots.insert(
        0, std::string("<circle class='") + (row.pareto ? "best" : "dot") + "' cx='" +
               coordinate(x) + "' cy='" + coordinate(y) + "' r='7.5'><title>" + escaped(row.flags) +
               "</title></circle>\n" +
               svg_text(x, y + 3.2, number, "class='on' font-size='9' text-anchor='middle'"));
    const double line = plot_top + 4 + (13.5 * static_cast<double>(index));
    const std::string style =
        row.pareto ? "font-size='11' class='best' font-weight='bold'" : "font-size='11'";
    svg += svg_text(legend_left + 10, line, number, style + " text-anchor='end'") +
           svg_text(legend_left + 18, line, row.flags, style);
  }
  return svg + "<path class='front' d='" + front + "'/>\n" + dots + "</svg>\n";
}

}  // namespace hunch::driver
