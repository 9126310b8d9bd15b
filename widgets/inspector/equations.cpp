#include "widgets/inspector/equations.h"

#include <QRegularExpression>
#include <algorithm>
#include <string_view>
#include <utility>

#include "widgets/common/qt_text.h"

namespace slamscope {
namespace {

using Formulas = std::vector<std::pair<std::string_view, const char*>>;

Formulas formulas_of(Phase phase) {
  switch (phase) {
    case Phase::predict:
      return {{"u", "u"}, {"x", "x"}, {"x⁺", "x^+ = f(x, u)"},    {"F", "F = ∂f/∂x"},
              {"Q", "Q"}, {"P", "P"}, {"P⁺", "P^+ = F P F^T + Q"}};
    case Phase::update:
      return {{"z", "z"},
              {"ẑ", "ẑ = h(x)"},
              {"ν", "ν = z − ẑ"},
              {"NIS", "NIS = ν^T S^{−1} ν"},
              {"H", "H = ∂h/∂x"},
              {"R", "R"},
              {"S", "S = H P H^T + R"},
              {"K", "K = P H^T S^{−1}"},
              {"x", "x"},
              {"x⁺", "x^+ = x + K ν"},
              {"P", "P"},
              {"P⁺", "P^+ = P − K S K^T"}};
    case Phase::augment:
      return {{"z", "z"},
              {"x", "x"},
              {"m", "m = g(x, z)"},
              {"Gp", "G_p = ∂g/∂x"},
              {"Gz", "G_z = ∂g/∂z"},
              {"P", "P"},
              {"R", "R"},
              {"Pmm", "P_{mm} = G_p P G_p^T + G_z R G_z^T"}};
    case Phase::associate:
      break;
  }
  return {};
}

}  // namespace

QString typeset(const QString& formula) {
  static const QRegularExpression letter("(?<![\\p{L}^&])(\\p{L})(?!\\p{L})");
  static const QRegularExpression raised("\\^(?|\\{([^}]*)\\}|(.))");
  static const QRegularExpression lowered("_(?|\\{([^}]*)\\}|(<i>.</i>))");
  QString text = formula.toHtmlEscaped();
  text.replace(letter, "<i>\\1</i>").replace(raised, "<sup>\\1</sup>").replace(lowered, "<sub>\\1</sub>");
  return "<span style='font-family: serif; font-size: large'>" + text + "</span>";
}

std::vector<Equation> equations_of(const Step& step) {
  std::vector<Equation> equations;
  for (const auto& [symbol, formula] : formulas_of(step.phase)) {
    if (const NamedMatrix* matrix = step.find(symbol)) equations.push_back({matrix, typeset(formula)});
  }
  for (const NamedMatrix& matrix : step.matrices) {
    const auto shows_it = [&](const Equation& equation) { return equation.matrix == &matrix; };
    if (std::none_of(equations.begin(), equations.end(), shows_it)) {
      equations.push_back({&matrix, typeset(to_qt(matrix.symbol))});
    }
  }
  return equations;
}

}  // namespace slamscope
