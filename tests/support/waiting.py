import asyncio
import inspect


async def until(condition, timeout_s=60):
    """Poll a plain or async callable until it returns something true, and return that."""
    async with asyncio.timeout(timeout_s):
        while True:
            result = condition()
            if inspect.isawaitable(result):
                result = await result
            if result:
                return result
            await asyncio.sleep(0.02)
