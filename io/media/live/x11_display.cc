#include "io/media/live/x11_display.h"

#include <xcb/xcb.h>

#include <cstdlib>
#include <span>

#include "io/files.h"
#include "pipeline/base/error.h"
#include "pipeline/base/text.h"

namespace flyback {
namespace {

// Null if the request failed.
template <typename Reply>
std::unique_ptr<Reply, decltype(&std::free)> owned(Reply* reply) {
  return {reply, &std::free};
}

}  // namespace

void X11Display::Disconnect::operator()(xcb_connection_t* connection) const {
  xcb_disconnect(connection);
}

X11Display::X11Display() {
  const char* name = std::getenv("DISPLAY");
  if (name == nullptr || *name == 0) throw Error("there is no X11 display: DISPLAY is not set");
  name_ = name;
  int screen = 0;
  connection_.reset(xcb_connect(name, &screen));
  xcb_connection_t* server = connection_.get();
  if (xcb_connection_has_error(server) != 0)
    throw Error("cannot open the X11 display {}", in_quotes(name_));
  xcb_screen_iterator_t screens = xcb_setup_roots_iterator(xcb_get_setup(server));
  for (; screen > 0; --screen) xcb_screen_next(&screens);
  root_ = screens.data->root;
  constexpr std::string_view kTitle = "_NET_WM_NAME";
  const auto atom = owned(xcb_intern_atom_reply(
      server, xcb_intern_atom(server, 0, kTitle.size(), kTitle.data()), nullptr));
  if (atom) utf8_title_atom_ = atom->atom;
}

std::optional<X11Display::WindowState> X11Display::state_of(WindowId window) const {
  xcb_connection_t* server = connection_.get();
  const auto asked = xcb_get_window_attributes(server, window);
  const auto place =
      owned(xcb_get_geometry_reply(server, xcb_get_geometry(server, window), nullptr));
  const auto attributes = owned(xcb_get_window_attributes_reply(server, asked, nullptr));
  if (!place || !attributes) return std::nullopt;
  return WindowState{{place->width, place->height},
                     attributes->map_state == XCB_MAP_STATE_VIEWABLE};
}

std::string X11Display::title_of(WindowId window) const {
  constexpr std::uint32_t kLongestWords = 256;
  xcb_connection_t* server = connection_.get();
  for (const xcb_atom_t property : {utf8_title_atom_, xcb_atom_t{XCB_ATOM_WM_NAME}}) {
    const auto reply = owned(xcb_get_property_reply(
        server, xcb_get_property(server, 0, window, property, XCB_ATOM_ANY, 0, kLongestWords),
        nullptr));
    if (const int length = reply ? xcb_get_property_value_length(reply.get()) : 0; length > 0) {
      return as_utf8({static_cast<const char*>(xcb_get_property_value(reply.get())),
                      static_cast<std::size_t>(length)});
    }
  }
  return "";
}

// A window manager puts each window inside frames of its own, which may copy its title.
void X11Display::add_visible_within(WindowId parent, std::vector<Titled>& found) const {
  xcb_connection_t* server = connection_.get();
  const auto tree = owned(xcb_query_tree_reply(server, xcb_query_tree(server, parent), nullptr));
  if (!tree) return;
  const std::span<const xcb_window_t> children(xcb_query_tree_children(tree.get()),
                                               tree->children_len);
  for (auto child = children.rbegin(); child != children.rend(); ++child) {
    const std::optional<WindowState> state = state_of(*child);
    if (!state || !state->is_visible) continue;
    const std::size_t before = found.size();
    add_visible_within(*child, found);
    std::string title = title_of(*child);
    if (!title.empty() && (found.size() == before || found[before].title != title))
      found.push_back({*child, std::move(title)});
  }
}

std::vector<X11Display::Titled> X11Display::visible_windows() const {
  std::vector<Titled> found;
  add_visible_within(root_, found);
  return found;
}

}  // namespace flyback
