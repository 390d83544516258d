import { Controller, Get, Header, HttpCode, Post, Req, Res } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Needs } from '../http/key.guard';
import { ExplorerService } from './explorer.service';
import { PAGE } from './page';

const OWN_ASSETS_ONLY =
  "default-src 'self'; img-src data:; frame-ancestors 'none'; base-uri 'none'; form-action 'none'";

/** The page, and the routes that only it uses. They are no part of the API, and change with the page. */
@ApiExcludeController()
@Controller()
export class ExplorerController {
  constructor(private readonly explorer: ExplorerService) {}

  @Get()
  @Needs('public')
  @Header('content-type', 'text/html; charset=utf-8')
  @Header('content-security-policy', OWN_ASSETS_ONLY)
  page(): string {
    return PAGE;
  }

  @Get('explorer/app.js')
  @Needs('public')
  @Header('content-type', 'text/javascript; charset=utf-8')
  script(): Promise<string> {
    return this.explorer.asset('dist', 'apps', 'explorer', 'app.js');
  }

  @Get('explorer/style.css')
  @Needs('public')
  @Header('content-type', 'text/css; charset=utf-8')
  style(): Promise<string> {
    return this.explorer.asset('data', 'style.css');
  }

  @Get('explorer/demo.json')
  @Needs('read')
  demo(@Req() { client }: FastifyRequest): Promise<object> {
    return this.explorer.demo(client);
  }

  @Get('explorer/models')
  @Needs('read')
  list(): Promise<object> {
    return this.explorer.list();
  }

  @Post('explorer/explore')
  @HttpCode(200)
  @Needs('read')
  explore(
    @Req() request: FastifyRequest,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<object> {
    return this.explorer.explore(request, reply);
  }
}
