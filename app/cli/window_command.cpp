#include <QApplication>
#include <filesystem>

#include "app/cli/command.h"
#include "app/window/application.h"
#include "app/window/main_window.h"
#include "app/window/parts.h"
#include "core/io/traces/trace_file.h"

namespace slamscope {
namespace {

int show_window(const Invocation& invocation) {
  const std::string name = invocation.operands.empty() ? "demo" : invocation.operands.front();
  // A name that is no file is a built-in scenario or a slip, and the terminal is the place to say which.
  if (std::error_code ignored; !std::filesystem::exists(name, ignored))
    (void)open_source(name, invocation.parameters);
  const std::string trace =
      invocation.options.contains("trace") ? invocation.options["trace"].as<std::string>() : "";
  if (!trace.empty()) (void)traces::read_trace(trace);

  const auto application = start_application(Display::needed);
  MainWindow window(invocation.features);
  attach_preferences(window);
  attach_recovery(window);
  window.open({.name = name, .flags = invocation.parameters, .play = trace.empty()});
  if (!trace.empty()) window.session().open_trace(std::filesystem::absolute(trace));
  if (invocation.operands.empty() && trace.empty()) window.trigger("show_start_page");
  window.show();
  window.activateWindow();  // without a window manager, nothing else gives it the keys
  return QApplication::exec();
}

}  // namespace

Command window_command() {
  return {"", "[SOURCE]", "opens the window",
          [](boost::program_options::options_description& options) {
            options.add_options()("trace", boost::program_options::value<std::string>()->value_name("FILE"),
                                  "show your own filter, from its trace");
          },
          show_window};
}

}  // namespace slamscope
