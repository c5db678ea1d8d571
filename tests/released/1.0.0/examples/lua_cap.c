/* Lua under a memory cap. When the pool is full Lua collects garbage and tries again, and then
 * raises an error that the script or the host can catch. */
#include "sweep.h"

#include <lauxlib.h>
#include <lua.h>
#include <lualib.h>
#include <stdio.h>

/* Lua counts on shrinking never to fail, which quadpool_realloc promises. */
static void *pool_alloc(void *pool, void *block, size_t old_size, size_t size)
{
    (void)old_size;
    if (size > 0)
        return quadpool_realloc(pool, block, size);
    quadpool_free(pool, block);
    return NULL;
}

static const char script[] =
    "local ok = pcall(function() local t = {} while true do t = {t} end end)\n"
    "assert(not ok, 'the cap must stop a runaway')\n"
    "local words, sum = {}, 0\n"
    "for i = 1, 5000 do words[i] = 'word ' .. i end\n"
    "for digits in table.concat(words, ','):gmatch('%d+') do sum = sum + tonumber(digits) end\n"
    "return sum\n";

/* Opening the libraries allocates too, so it needs a protected call. */
static int open_libraries(lua_State *lua)
{
    luaL_openlibs(lua);
    return 0;
}

static enum outcome run_lua(quadpool *pool)
{
    lua_State *const lua = lua_newstate(pool_alloc, pool);

    if (!lua)
        return OUT_OF_MEMORY;
    lua_pushcfunction(lua, open_libraries);
    int status = lua_pcall(lua, 0, 0, 0);

    if (status == LUA_OK)
        status = luaL_loadstring(lua, script);
    if (status == LUA_OK)
        status = lua_pcall(lua, 0, 1, 0);
    if (status != LUA_OK && status != LUA_ERRMEM)
        fprintf(stderr, "lua: %s\n", lua_tostring(lua, -1));
    const bool right = status == LUA_OK && lua_tointeger(lua, -1) == 5000 * 5001 / 2;

    lua_close(lua);
    if (status == LUA_ERRMEM)
        return OUT_OF_MEMORY;
    return right ? RIGHT_ANSWER : WRONG;
}

int main(void)
{
    return sweep(run_lua);
}
