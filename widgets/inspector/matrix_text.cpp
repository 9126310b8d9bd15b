#include "widgets/inspector/matrix_text.h"

#include <QClipboard>
#include <QGuiApplication>
#include <QMenu>
#include <QRegularExpression>
#include <cmath>
#include <utility>

#include "core/parameters/text.h"
#include "widgets/common/qt_text.h"

namespace slamscope {
namespace {

QString symbol_text(const std::string& symbol, MatrixSyntax syntax) {
  QString text = to_qt(symbol);
  if (syntax != MatrixSyntax::latex)
    return text.replace("ν", "nu").replace("ẑ", "z_hat").replace("⁺", "_new");
  if (text == "NIS") return "\\mathrm{NIS}";
  text.replace(QRegularExpression("^([A-Z])([a-z]+)$"), "\\1_{\\2}");
  return text.replace("ν", "\\nu").replace("ẑ", "\\hat{z}").replace("⁺", "^{+}");
}

QString entry_text(double value, MatrixSyntax syntax) {
  const auto spelled = [&](const char* numpy, const char* matlab, const char* latex) {
    return QString(syntax == MatrixSyntax::numpy ? numpy : syntax == MatrixSyntax::matlab ? matlab : latex);
  };
  if (std::isnan(value)) return spelled("np.nan", "NaN", "\\mathrm{NaN}");
  if (std::isinf(value)) return (value < 0 ? "-" : "") + spelled("np.inf", "Inf", "\\infty");
  if (syntax == MatrixSyntax::latex) {
    static const QRegularExpression exponent("e\\+?(-?)0*(\\d+)");
    return QString::number(value, 'g', 4).replace(exponent, " \\times 10^{\\1\\2}");
  }
  const QString text = to_qt(format_number(value));
  // Without a point NumPy makes an integer array, which truncates whatever is assigned into it.
  const bool whole = !text.contains('.') && !text.contains('e');
  return whole && syntax == MatrixSyntax::numpy ? text + ".0" : text;
}

QString joined_entries(const Eigen::MatrixXd& value, MatrixSyntax syntax, const QString& between_entries,
                       const QString& between_rows) {
  QStringList rows;
  for (Eigen::Index row = 0; row < value.rows(); ++row) {
    QStringList entries;
    for (const double entry : value.row(row)) entries << entry_text(entry, syntax);
    rows << entries.join(between_entries);
  }
  return rows.join(between_rows);
}

}  // namespace

QString matrix_text(const NamedMatrix& matrix, MatrixSyntax syntax) {
  const QString start = symbol_text(matrix.symbol, syntax) + " = ";
  const auto entries = [&](const QString& between_entries, const QString& between_rows) {
    return joined_entries(matrix.value, syntax, between_entries, between_rows);
  };
  const auto new_line = [&](int indent) { return "\n" + QString(start.size() + indent, ' '); };
  if (syntax == MatrixSyntax::matlab) return start + "[" + entries(", ", ";" + new_line(1)) + "];";
  if (matrix.symbol == "NIS") return start + entries("", "");
  if (syntax == MatrixSyntax::latex) {
    return start + "\\begin{bmatrix}\n  " + entries(" & ", " \\\\\n  ") + "\n\\end{bmatrix}";
  }
  if (matrix.columns.empty()) return start + "np.array([" + entries(", ", ", ") + "])";
  return start + "np.array([[" + entries(", ", "]," + new_line(10) + "[") + "]])";
}

void add_copy_actions(QMenu& menu, const QString& verb,
                      const std::function<std::vector<NamedMatrix>()>& matrices) {
  for (const auto& entry :
       {std::pair{MatrixSyntax::numpy, "&NumPy"}, std::pair{MatrixSyntax::matlab, "&MATLAB"},
        std::pair{MatrixSyntax::latex, "&LaTeX"}}) {
    menu.addAction(verb + " as " + entry.second, &menu, [matrices, syntax = entry.first] {
      QStringList texts;
      for (const NamedMatrix& matrix : matrices()) texts << matrix_text(matrix, syntax);
      QGuiApplication::clipboard()->setText(texts.join('\n'));
    });
  }
}

QString quantity_label(const Quantity& quantity) {
  return to_qt(quantity.unit.empty() ? quantity.name : quantity.name + " [" + quantity.unit + "]");
}

}  // namespace slamscope
