#pragma once

#include <QScrollArea>
#include <QString>
#include <QStringList>
#include <optional>
#include <vector>

class QLabel;
class QListWidget;
class QTableWidget;

// The small parts that the debugger's panels share.
namespace slamscope {

/// A wrapping, selectable label that never reads its text as HTML.
[[nodiscard]] QLabel* make_paragraph(const QString& text = {});
/// The same in a fainter colour.
[[nodiscard]] QLabel* make_hint(const QString& text = {});
[[nodiscard]] QLabel* make_heading(const QString& text = {});

/// A list whose entries wrap, and which takes whatever height it is given.
[[nodiscard]] QListWidget* make_list(const QString& name, const QString& spoken);

/// Three significant digits, but every digit before the point; a dash for no figure.
[[nodiscard]] QString figure_text(std::optional<double> value);

/// A read-only table of figures, as tall as its rows, whose first column takes the spare width.
[[nodiscard]] QTableWidget* make_figure_table(const QStringList& header);
/// A row may have one more entry than there are columns: the tooltip of its first cell.
void fill_figure_table(QTableWidget& table, const std::vector<QStringList>& rows);

/// Scrolls the area that holds it, once the layout has made room for it.
void scroll_to(QWidget& part);

/// Puts a panel in a frameless area that scrolls up and down.
[[nodiscard]] QScrollArea* make_scrolling(QWidget* panel);

}  // namespace slamscope
