local s = ('%5.2f %q %-3s %#x'):format(1.5, 'a', 'b', 255):gsub('(%w+)%f[^%w]()', '%2%1')
local t = {s:find('[a-c%d]-%b""'), s:byte(1, 3)}
pcall(table.sort, t, function(a, b) return a > b end)
local f = coroutine.wrap(function(...) return coroutine.yield(...) end)
return f(setmetatable({}, {__index = t})[1]), f(math.random(5)), loadstring('return ...')(tonumber('z', 36))
